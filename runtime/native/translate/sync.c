/* Monitors, conditions and semaphores, where nobody has to wait. */
#include "runtime/native/translate/line.h"

#include "sync/condition.h"

static int64_t word_offset(Line line) {
    int64_t owner = line.emitter->bytecode->monitors[line.is->b].exclusivity;
    return owner * (int64_t)sizeof(Monitor) + (int64_t)offsetof(Monitor, own.word);
}

/* Leaves the length of the condition's queue in t. */
static void load_queue_length(Line line) {
    if (line.is->d != ABSENT)
        translate_subscript(line);
    emit_c(line.emitter, "t = *(Word *)(n->conditions + (Word)(%d%s) * %d + %d); ", line.is->c,
           line.is->d != ABSENT ? " + t" : "", (int)sizeof(Condition),
           (int)offsetof(Condition, queue.length));
}

void translate_queue_length(Line line) {
    load_queue_length(line);
    emit_line(line, "$a = t;");
}

/* If another core was in the monitor last, its variables then arrive together with its word. */
static void prefetch_variables(Line line) {
    enum { LINE_SLOTS = CACHE_LINE / sizeof(int64_t), MOST_SLOTS = 4 * LINE_SLOTS };
    const MonitorInfo *monitor = &line.emitter->bytecode->monitors[line.is->b];
    int32_t last = monitor->first_slot + monitor->slot_count - 1;
    if (monitor->slot_count == 0 || monitor->slot_count > MOST_SLOTS)
        return;
    for (int32_t slot = monitor->first_slot; slot < last; slot += LINE_SLOTS)
        emit_c(line.emitter, "PREFETCH(g + %d); ", slot);
    emit_c(line.emitter, "PREFETCH(g + %d); ", last);
}

void translate_uncontended(Line line) {
    const Instruction *is = line.is;
    if (is->op == OP_ENTER) {
        prefetch_variables(line);
        emit_c(line.emitter, "if (RARELY(!enter(n, %d, %k, f + %d, %s))) ", is->b,
               word_offset(line), is->c, plan_of(line)->brief ? "NATIVE_BRIEF" : "0");
    } else if (is->op == OP_LEAVE) {
        emit_c(line.emitter, "if (RARELY(!leave(n, %k, f + %d))) ", word_offset(line), is->c);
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
