/* Monitors, conditions, semaphores and channels, where nobody has to wait. */
#include "runtime/native/translate/line.h"

#include "sync/channel.h"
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

static void print_hold(Line enter) {
    print_address(enter);
    emit_c(enter.emitter, ", ");
    print_word(enter);
    emit_c(enter.emitter, ", %d, f + %d", enter.is->d, enter.is->a);
}

/* See sync/convoy.h for a call that may wait. */
static void enter(Line line) {
    prefetch_variables(line);
    emit_c(line.emitter, line.is->e ? "if (RARELY(n->woken[0] | n->woken[1] || " : "if (RARELY(");
    emit_c(line.emitter, plan_of(line)->brief ? "!ENTERS_BRIEFLY(" : "!enter(n, ");
    (plan_of(line)->brief ? print_word : print_hold)(line);
    emit_c(line.emitter, "))) ");
}

void prolong_if_brief(Line call) {
    Line enter = {.emitter = call.emitter, .is = call.is - 1, .index = call.index - 1};
    if (!plan_of(enter)->brief)
        return;
    emit_c(call.emitter, "if (brief) prolong(n, ");
    print_hold(enter);
    emit_c(call.emitter, ", brief); ");
}

void translate_leave(Line line) {
    if (line.emitter->plans[line.index - 2].brief) {
        emit_c(line.emitter, "if (brief) LEAVE_BRIEFLY(");
        print_word(line);
        emit_c(line.emitter, "); else ");
    }
    emit_c(line.emitter, "if (RARELY(!leave(n, ");
    print_word(line);
    emit_c(line.emitter, ", f + %d))) CHARGES(shortcuts.leave(n));", line.is->a);
}

/* See sync/semaphore.c. The counts of processes would show a waiter that a late signal passed by.
 */
static void signal_semaphore(Line line) {
    const bool *uses = line.emitter->bytecode->uses;
    if (!uses[OP_ACTIVE] && !uses[OP_READY])
        emit_line(line, "if (give(n, (Word *)$a, $e ? 1 : ~WORD_MIN)) { "
                        "if (RARELY(may_have_waiter(n, (Word *)$a))) "
                        "CHARGES(shortcuts.pass_on(n, (Word *)$a)); } else ");
    emit_line(line, "if (DECLINES(shortcuts.signal(n, (Word *)$a, $e))) ");
}

/* It first looks without the lock, as channel_may_send and channel_may_receive do. */
void translate_message(Line line) {
    const Instruction *is = line.is;
    const Emitter *emitter = line.emitter;
    bool sends = is->op == OP_SEND || is->op == OP_SEND_WHOLE;
    bool is_whole = is->op == OP_SEND_WHOLE || is->op == OP_RECEIVE_WHOLE;
    if (is->op == OP_SEND)
        emit_c(emitter, "f[%d] = %w; ", is->a, is->a);
    emit_c(emitter, "if ((ONCE(*(Half *)(%r + %d)) == %d && !ONCE(*(Word *)(%r + %d))) || ", is->b,
           (int)offsetof(Channel, length), sends ? is->d : 0, is->b,
           (int)(sends ? offsetof(Channel, receivers) : offsetof(Channel, senders)));
    emit_c(emitter, "DECLINES(shortcuts.%s(n, %r, %d, %k, ", sends ? "send" : "receive", is->b,
           is->d, is_whole ? is->k : (int64_t)1);
    emit_c(emitter, is_whole ? "(Word *)%r))) " : "f + %d))) ", is->a);
    then_interpret(line);
    if (is->op == OP_RECEIVE)
        emit_c(emitter, "%a(f[%d]);", is->a, is->a);
}

void translate_uncontended(Line line) {
    const Instruction *is = line.is;
    if (is->op == OP_ENTER) {
        enter(line);
    } else if (is->op == OP_WAIT) {
        emit_line(line, "if (!take((Word *)$a)) ");
    } else if (is->op == OP_SIGNAL) {
        signal_semaphore(line);
    } else {
        load_queue_length(line);
        emit_c(line.emitter, "if (t) ");
    }
    then_interpret(line);
}
