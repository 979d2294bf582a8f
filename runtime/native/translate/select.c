/* Selects and rendezvous, where nobody has to wait: see shortcut.h. */
#include "runtime/native/translate/line.h"

#include "runtime/core/selection.h"

static const SelectInfo *select_at(Line line) {
    return &line.emitter->bytecode->selects[line.is->b];
}

static const Alternative *alternative_of(Line line, int32_t number) {
    return &line.emitter->bytecode->alternatives[select_at(line)->first_alternative + number];
}

/* Opens a block, in which it is called s. */
static void name_selection(Line line) {
    emit_c(line.emitter, "{ NativeSelection *s = (NativeSelection *)(f + %d); ",
           select_at(line)->record);
}

static int option_bytes(Line line) {
    return select_at(line)->option_slots * (int)sizeof(Slot);
}

/* Starts an assignment of a Word to a slot, which need not be a register. A bracket ends it. */
static void begin_assignment(Line line, int32_t slot) {
    bool in_memory =
        register_in_slot(line.emitter->bytecode, line.emitter->routine, slot) == ABSENT;
    emit_c(line.emitter, in_memory ? "f[%d] = (" : "%a(", slot);
}

/* Goes to the alternative whose number is in t, if it is one. */
static void jump_to_alternative(Line line) {
    const Emitter *emitter = line.emitter;
    emit_c(emitter, "switch (t) { ");
    for (int32_t i = 0; i < select_at(line)->alternative_count; i++) {
        int32_t target = alternative_of(line, i)->target;
        emit_c(emitter, "case %d: ", i);
        if (target >= emitter->from && target < emitter->to)
            emit_c(emitter, "goto %l; ", target);
        else
            then_interpret((Line){emitter, .index = target});
    }
    emit_c(emitter, "} ");
}

static void gather(Line line) {
    name_selection(line);
    emit_c(line.emitter, "gather(n, s, (Word *)s + %d, %d, %d); }", SELECTION_SLOTS,
           option_bytes(line), (int)select_at(line)->in_order);
}

static void set_queue(Line line, const Alternative *row) {
    const Emitter *emitter = line.emitter;
    int32_t object = line.is->a;
    if (row->kind == ALTERNATIVE_ACCEPT)
        emit_c(
            emitter,
            "o->queue = %r + %d; o->lock = (Byte *)(s->synchroniser = AT(void *, %r + %d)) + %d; ",
            object, (int)offsetof(Entry, offers), object, (int)offsetof(Entry, synchroniser),
            (int)offsetof(Synchroniser, lock));
    else
        emit_c(emitter, "o->queue = %r + %d; o->lock = %r + %d; o->capacity = %k; o->slots = %d; ",
               object,
               (int)(row->kind == ALTERNATIVE_SEND ? offsetof(Channel, senders)
                                                   : offsetof(Channel, receivers)),
               object, (int)offsetof(Channel, lock), row->type->high, row->type->message->slots);
    emit_c(emitter, "o->object = %r; ", object);
}

static void offer(Line line) {
    const Instruction *is = line.is;
    const Alternative *row = &line.emitter->bytecode->alternatives[is->d];
    const int32_t *registers = list_members(line.emitter->bytecode, is->c);
    int32_t slots = alternative_message_slots(row->kind, row->type);
    name_selection(line);
    emit_c(line.emitter, "NativeOption *o = offer(s, %d, %d, %d); Word *room = o->room; ",
           option_bytes(line), (int)option_kind_for(row->kind), is->d);
    if (is->a == ABSENT)
        emit_c(line.emitter, "o->object = o->lock = 0; ");
    else
        set_queue(line, row);
    if (row->kind == ALTERNATIVE_SEND && !type_is_scalar(row->type->message))
        emit_c(line.emitter, "__builtin_memcpy(room, %r, %d * sizeof *room); ", *registers++,
               slots);
    else if (row->kind == ALTERNATIVE_SEND || row->kind == ALTERNATIVE_DELAY)
        emit_c(line.emitter, "*room = %w; ", *registers++);
    for (int32_t i = 0; i < row->counter_count; i++)
        emit_c(line.emitter, "room[%d] = %w; ", slots + i, registers[i]);
    emit_c(line.emitter, "}");
}

/* It needs no options, and no DISPATCH. */
static void accept_from_table(Line line) {
    const SelectInfo *select = select_at(line);
    emit_c(line.emitter, "{ UWord open = 0; t = 0; ");
    for (int32_t i = 0; i < select->alternative_count; i++) {
        const Alternative *row = alternative_of(line, i);
        if (row->kind != ALTERNATIVE_ACCEPT)
            continue;
        if (row->guard != ABSENT)
            emit_c(line.emitter, "if (%r) ", row->guard);
        emit_c(line.emitter,
               "open |= (UWord)1 << %d, t |= ONCE(*(Half *)((Byte *)(g + %d) + %d)); ", i,
               row->entry, (int)offsetof(Entry, levels));
    }
    emit_c(line.emitter, "t = t ? n->shortcuts.accept(n, %d, open, %d) : -1; } ",
           select->first_alternative, (int)select->in_order);
    jump_to_alternative(line);
    then_interpret(line);
}

static void dispatch(Line line) {
    name_selection(line);
    emit_c(line.emitter,
           "t = s->timed | s->is_posted | s->is_refused || !s->choice ? -1 : "
           "s->choice->alternative - %d; } ",
           select_at(line)->first_alternative);
    jump_to_alternative(line);
    then_interpret(line);
}

static void unpack_choice(Line line) {
    int32_t number = select_at(line)->alternative_count - 1;
    while (alternative_of(line, number)->target > line.index)
        number--;
    const Alternative *row = alternative_of(line, number);
    const int32_t *slots = list_members(line.emitter->bytecode, line.is->c);
    int32_t message_slots = alternative_message_slots(row->kind, row->type);
    bool receives_scalar = row->kind == ALTERNATIVE_RECEIVE && line.is->a == ABSENT;
    name_selection(line);
    emit_c(line.emitter, "Word *room = s->choice->room; ");
    if (line.is->a != ABSENT)
        emit_c(line.emitter, "__builtin_memcpy(%r, room, %d * sizeof *room); ", line.is->a,
               message_slots);
    for (int32_t i = -receives_scalar; i < row->counter_count; i++) {
        begin_assignment(line, *slots++);
        emit_c(line.emitter, "room[%d]); ", message_slots + i);
    }
    emit_c(line.emitter, "}");
}

static void take_arguments(Line line) {
    const Program *bytecode = line.emitter->bytecode;
    emit_c(line.emitter, "{ NativeCall call = n->shortcuts.caller(n); ");
    for (int32_t i = 0; i < list_length(bytecode, line.is->c); i++) {
        begin_assignment(line, list_members(bytecode, line.is->c)[i]);
        emit_c(line.emitter, "call.frame[call.actuals[%d]]); ", i);
    }
    emit_c(line.emitter, "}");
}

static void choose(Line line) {
    if (!select_gathers(select_at(line))) {
        accept_from_table(line);
        return;
    }
    emit_c(line.emitter, "if (DECLINES(shortcuts.select(n, f + %d))) ", select_at(line)->record);
    then_interpret(line);
}

/* clang-format off */
void translate_select(Line line) {
    switch (line.is->op) {
    case OP_GATHER:   gather(line); break;
    case OP_OFFER:    offer(line); break;
    case OP_SELECT:   choose(line); break;
    case OP_DISPATCH: dispatch(line); break;
    case OP_CHOSEN:   unpack_choice(line); break;
    case OP_ACCEPT:   take_arguments(line); break;
    default:          emit_c(line.emitter, "CHARGES(shortcuts.reply(n));");
    }
}
/* clang-format on */
