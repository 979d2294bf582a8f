/* Sending, receiving and closing. */
#include "front/generate/generator.h"

static void emit_on_channel(Generator *g, const Stmt *s, Instruction instruction) {
    const Type *type = s->target->type;
    int32_t level = frame_level(g);
    instruction.d = (int32_t)type->high;
    instruction.e = instruction.op == OP_CLOSE ? ABSENT : frame_take(g, POOL_TIMER);
    instruction.k =
        type_is_scalar(type->message) || instruction.op == OP_CLOSE ? 0 : type->message->slots;
    emit(g, s->at, expr_root(s->target), type, instruction);
    frame_release(g, level);
}

int32_t generate_message(Generator *g, const Stmt *send) {
    const Type *type = send->target->type->message;
    if (type_is_scalar(type))
        return generate_value(g, send->value);
    Place whole = generate_whole(g, send->value, type, false);
    if (whole.base != IN_REGISTERS)
        return place_resolved(g, whole).base;
    Place room = scratch_take(g, type, send->at);
    generate_copy(g, room, whole);
    return place_resolved(g, room).base;
}

void generate_send(Generator *g, const Stmt *s) {
    int32_t channel = generate_address(g, s->target);
    bool is_scalar = type_is_scalar(s->target->type->message);
    emit_on_channel(g, s,
                    (Instruction){is_scalar ? OP_SEND : OP_SEND_WHOLE, .a = generate_message(g, s),
                                  .b = channel});
}

Place generate_inbox(Generator *g, const Stmt *receive, bool may_fail) {
    const Type *type = receive->target->type->message;
    const Expr *variable = receive->limit;
    bool is_scalar = type_is_scalar(type);
    if (variable->kind == EXPR_VARIABLE && type_same(variable->type, type) &&
        is_scalar == symbol_is_register(variable->symbol)) {
        Place own = generate_place(g, variable);
        if (is_scalar ? !may_fail : place_takes_block(g, own))
            return own;
    }
    return is_scalar ? place_in_register(frame_take(g, pool_for(type)), type, variable->at)
                     : scratch_take(g, type, variable->at);
}

void generate_delivery(Generator *g, const Stmt *receive, Place inbox) {
    g->received = inbox;
    if (!inbox.variable)
        generate_assignment(g, generate_place(g, receive->limit), receive->value);
}

void generate_receive_or(Generator *g, const Stmt *s, Label *closed) {
    int32_t level = frame_level(g), rooms = scratch_level(g),
            channel = generate_address(g, s->target);
    Place inbox = generate_inbox(g, s, closed);
    bool is_scalar = type_is_scalar(inbox.type);
    emit_on_channel(g, s,
                    (Instruction){is_scalar ? OP_RECEIVE : OP_RECEIVE_WHOLE,
                                  .a = is_scalar ? inbox.slot : place_resolved(g, inbox).base,
                                  .b = channel, .c = ABSENT});
    if (closed)
        emit_link_to(g, closed);
    generate_delivery(g, s, inbox);
    scratch_release(g, rooms);
    frame_release(g, level);
}

void generate_receive(Generator *g, const Stmt *s) {
    generate_receive_or(g, s, NULL);
}

void generate_close(Generator *g, const Stmt *s) {
    emit_on_channel(g, s, (Instruction){OP_CLOSE, .b = generate_address(g, s->target)});
}
