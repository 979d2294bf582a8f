#include "runtime/native/translate/translate.h"

#include "runtime/native/translate/line.h"

/* clang-format off */
static void translate(Line line) {
    const Emitter *emitter = line.emitter;
    const Instruction *is = line.is;
    switch (is->op) {
    case OP_CONST:  emit_c(emitter, "%a(%k);", is->a, is->k); break;
    case OP_MOVE:   emit_c(emitter, "%a(%w);", is->a, is->b); break;
    case OP_CLEAR:  emit_c(emitter, "__builtin_memset(f + %d, 0, %d * sizeof *f);", is->c, is->e); break;
    case OP_COPY:   translate_copy(line); break;
    case OP_SAME:   translate_same(line); break;
    case OP_FORMAT: translate_format(line); break;
    case OP_COMPARE: translate_compare(line); break;

    case OP_LOOP: case OP_FOR_UP: case OP_FOR_DOWN: translate_loop(line); break;
    case OP_CALL:   translate_call(line); break;
    case OP_RETURN: emit_c(emitter, is->a == ABSENT ? "RETURN(0);" : "RETURN(%w);", is->a); break;

    case OP_COBEGIN: case OP_LAUNCH: case OP_COEND: case OP_DISBAND: translate_fork(line); break;
    case OP_SET_SHARED: translate_shared_store(line); break;

    case OP_CAS: case OP_EXCHANGE: case OP_FETCH_ADD: translate_update(line); break;
    case OP_GET_GUARDED: case OP_SET_GUARDED: case OP_GET_GUARDED_BYTE: case OP_SET_GUARDED_BYTE:
    case OP_ATOMIC: case OP_WHEN: case OP_ATOMIC_END: translate_guarded(line); break;

    case OP_QLENGTH: translate_queue_length(line); break;
    case OP_LEAVE:   translate_leave(line); break;
    case OP_ENTER: case OP_WAIT: case OP_SIGNAL: case OP_QSIGNAL:
    case OP_QSIGNAL_ALL: translate_uncontended(line); break;
    case OP_SEND: case OP_SEND_WHOLE: case OP_RECEIVE:
    case OP_RECEIVE_WHOLE: translate_message(line); break;
    case OP_GATHER: case OP_OFFER: case OP_SELECT: case OP_DISPATCH: case OP_CHOSEN: case OP_ACCEPT:
    case OP_REPLY: translate_select(line); break;
    default: (opcode_info[is->op].roles[1] == ROLE_BASE ? translate_access : translate_formula)(line);
    }
}
/* clang-format on */

static void leave_to_interpreter(Line line) {
    const Instruction *is = line.is;
    if (line.emitter->variant == VARIANT_ANNOUNCING && (is->op == OP_WAIT || is->op == OP_SIGNAL))
        emit_c(line.emitter, "n->announce(n, %d, %r); ", line.index, is->a);
    emit_c(line.emitter, "/* %s */ ", opcode_info[is->op].name);
    then_interpret(line);
}

void translate_instruction(const Emitter *emitter, int32_t index) {
    Line line = {emitter, &emitter->bytecode->code[index], index, NULL};
    order_before(line);
    if (!plan_of(line)->native)
        leave_to_interpreter(line);
    else if (takes_input(line.is))
        translate_input(line);
    else if (plan_of(line)->served)
        call_service(line);
    else if (emitter->hoisted && plan_of(line)->course && is_load(line.is))
        emit_c(emitter, "%a(v%d);", line.is->a, index);
    else
        translate(line);
    order_after(line);
}
