/* Monitors, conditions and semaphores, where nobody has to wait. */
#include "runtime/native/translate/line.h"

#include "sync/condition.h"

static void print_word(Line line) {
    if (line.emitter->bytecode->nested == NESTED_GLOBAL)
        emit_c(line.emitter, "n->common");
    else
        print_address(line);
}

/* Leaves the length of the condition's queue in t. */
static void load_queue_length(Line line) {
    if (line.is->d != ABSENT)
        translate_subscript(line);
    emit_c(line.emitter, "t = ");
    print_address(line);
    emit_c(line.emitter, "[%d]; ", (int)(offsetof(Condition, length) / sizeof(int64_t)));
}

void translate_queue_length(Line line) {
    load_queue_length(line);
    emit_line(line, "$a = t;");
}

/* If another core was in the monitor last, its variables then arrive together with its word. */
static void prefetch_variables(Line line) {
    enum { MOST_SLOTS = 5 * LINE_SLOTS };
    const MonitorInfo *monitor = &line.emitter->bytecode->monitors[line.is->d];
    int32_t end = monitor->first_slot + monitor->slot_count;
    for (int32_t slot = LINE_SLOTS; slot < end && end <= MOST_SLOTS; slot += LINE_SLOTS) {
        emit_c(line.emitter, "PREFETCH(");
        print_address(line);
        emit_c(line.emitter, " + %d); ", slot);
    }
}

static void enter(Line line) {
    prefetch_variables(line);
    emit_c(line.emitter, line.is->e ? "if (RARELY(n->woken[0] | n->woken[1] || !enter(n, "
                                    : "if (RARELY(!enter(n, ");
    print_address(line);
    emit_c(line.emitter, ", ");
    print_word(line);
    emit_c(line.emitter, ", %d, f + %d, %s))) ", line.is->d, line.is->a,
           plan_of(line)->brief ? "NATIVE_BRIEF" : "0");
}

static void leave(Line line) {
    emit_c(line.emitter, "if (RARELY(!leave(n, ");
    print_word(line);
    emit_c(line.emitter, ", f + %d))) ", line.is->a);
}

void translate_uncontended(Line line) {
    const Instruction *is = line.is;
    if (is->op == OP_ENTER) {
        enter(line);
    } else if (is->op == OP_LEAVE) {
        leave(line);
    } else if (is->op == OP_WAIT) {
        emit_line(line, "if (!take((Word *)$a)) ");
    } else if (is->op == OP_SIGNAL) {
        emit_line(line, "if (DECLINES(signal(n, (Word *)$a, $e))) ");
    } else {
        load_queue_length(line);
        emit_c(line.emitter, "if (t) ");
    }
    then_interpret(line);
}
