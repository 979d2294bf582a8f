#include "sync/condition.h"

#include "sync/exclusivity.h"
#include "sync/snapshot.h"

/* Blocks, releases, and drops the lock. */
static SyncResult release(SyncContext *context, Waiter *self, Exclusivity *exclusivity,
                          WaitState state, bool worked) {
    sync_block(context, self, state);
    exclusivity_mark_released(context->sync, self, exclusivity);
    exclusivity_let_go(context, self, worked);
    exclusivity_pass_on(context, self);
    sync_unlock(context, exclusivity->lock);
    return SYNC_BLOCKED;
}

static void enqueue(Monitor *monitor, Condition *condition, Waiter *waiter, int64_t priority) {
    if (unlikely(condition->queue.tickets == 0)) {
        condition->next_used = monitor->used_conditions;
        monitor->used_conditions = condition;
    }
    wait_queue_push(&condition->queue, waiter, priority);
}

SyncResult condition_wait(SyncContext *context, Waiter *self, Monitor *monitor,
                          Condition *condition, int64_t priority) {
    enqueue(monitor, condition, self, priority);
    lock_acquire(monitor->exclusivity->lock);
    return release(context, self, monitor->exclusivity, WAIT_CONDITION, true);
}

/* The signaller makes way for the waiter, and goes just behind it or back to the door. */
static SyncResult step_aside(SyncContext *context, Waiter *self, const Monitor *monitor,
                             Condition *condition) {
    bool urgent = monitor->discipline != DISCIPLINE_WAIT;
    exclusivity_mark_released(context->sync, self, monitor->exclusivity);
    if (!urgent && !snapshot_back_up(context, self, monitor->exclusivity))
        return SYNC_NO_MEMORY;
    sync_block(context, self, WAIT_RETURNING);
    exclusivity_let_go(context, self, true);
    if (urgent)
        exclusivity_rank(context, self, RANK_FRONT);
    else
        exclusivity_queue_entrant(context, monitor->exclusivity, self);
    exclusivity_rank(context, wait_queue_pop(&condition->queue), RANK_FRONT);
    exclusivity_pass_on(context, self);
    return SYNC_BLOCKED;
}

/* On return from its innermost call. */
static bool will_let_go(const Waiter *self) {
    return self->holds->owns && !self->holds->reentries;
}

SyncResult condition_signal(SyncContext *context, Waiter *self, Monitor *monitor,
                            Condition *condition) {
    Exclusivity *exclusivity = monitor->exclusivity;
    SyncResult result = SYNC_DONE;
    lock_acquire(exclusivity->lock);
    if (monitor->discipline == DISCIPLINE_CONTINUE)
        exclusivity_queue_entrant(context, exclusivity, wait_queue_pop(&condition->queue));
    else if (monitor->discipline == DISCIPLINE_RETURN && will_let_go(self))
        exclusivity_rank(context, wait_queue_pop(&condition->queue), RANK_FRONT);
    else
        result = step_aside(context, self, monitor, condition);
    sync_unlock(context, exclusivity->lock);
    return result;
}

SyncResult await_begin(SyncContext *context, Waiter *self, Monitor *monitor) {
    Exclusivity *exclusivity = monitor->exclusivity;
    lock_acquire(exclusivity->lock);
    self->next_awaiter = NULL;
    *exclusivity->awaiters_end = self;
    exclusivity->awaiters_end = &self->next_awaiter;
    return release(context, self, exclusivity, WAIT_AWAIT, true);
}

/* One that would gather outer monitors for its test can be seen to, so it is never passed over. */
SyncResult await_again(SyncContext *context, Waiter *self, Monitor *monitor, AwaitsAlike *alike) {
    Exclusivity *exclusivity = monitor->exclusivity;
    lock_acquire(exclusivity->lock);
    for (Waiter *next;
         alike && (next = *exclusivity->untested) && !is_in_nested_call(next) && alike(self, next);)
        exclusivity->untested = &next->next_awaiter;
    return release(context, self, exclusivity, WAIT_AWAIT, false);
}

void await_end(Waiter *self, Monitor *monitor) {
    Exclusivity *exclusivity = monitor->exclusivity;
    lock_acquire(exclusivity->lock);
    *exclusivity->testing = self->next_awaiter;
    if (!self->next_awaiter)
        exclusivity->awaiters_end = exclusivity->testing;
    exclusivity->untested = &exclusivity->awaiters;
    lock_release(exclusivity->lock);
}

/* ---- The table for conditions ---- */

const Verb verb_qwait = {"waits on %o", .kind = &condition_kind, .effect = EFFECT_CHANCE};
const Verb verb_qsignal = {"signals %o", .kind = &condition_kind};
const Verb verb_qsignal_all = {"signals all on %o", .kind = &condition_kind};

static void describe_wait(Namer *namer, const Operation *wait) {
    fputs("waits on condition ", namer->out);
    namer->object(namer, wait->object);
}

static void code(Coder *coder) {
    if (coder->codec->loading) {
        for (Waiter *waiter; (waiter = code_waiter(coder, NULL));) {
            Operation wait = coder->wait_of(coder, waiter);
            enqueue(wait.monitor, wait.object, waiter, code_integer(coder->codec, 0));
        }
        return;
    }
    for (size_t i = 0; i < coder->count; i++) {
        Waiter *waiter = coder->waiters[i];
        Condition *condition =
            waiter->state == WAIT_CONDITION ? coder->wait_of(coder, waiter).object : NULL;
        if (condition && batch_first(wait_queue_list(&condition->queue)) == &waiter->task)
            wait_queue_save(coder, &condition->queue);
    }
    code_waiter(coder, NULL);
}

static void reset(Sync *sync, Waiter *survivor) {
    (void)survivor;
    for (int32_t i = 0; i < sync->plan.monitor_count; i++) {
        for (Condition *used = sync->monitors[i].used_conditions; used; used = used->next_used)
            used->queue = (WaitQueue){0};
        sync->monitors[i].used_conditions = NULL;
    }
}

static void foresee(Outlook *outlook, const Operation *operation) {
    if (operation->verb != &verb_qwait)
        outlook_add(outlook, operation->object);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    return outlook_count(outlook, wait->object);
}

/* Under the other disciplines a signal puts somebody in the entry queue, where order matters. */
static bool commutes(Rivals *rivals, const Operation *operation) {
    (void)rivals;
    const Condition *condition = operation->object;
    const Monitor *monitor = operation->monitor;
    if (operation->verb == &verb_qwait)
        return !monitor->linked;
    if (!condition || condition->queue.length == 0)
        return true;
    return !monitor->linked &&
           (monitor->discipline == DISCIPLINE_URGENT || monitor->discipline == DISCIPLINE_RETURN);
}

const SyncKind condition_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .reset = reset,
    .foresee = foresee,
    .may_be_woken = may_be_woken,
    .commutes = commutes,
};
