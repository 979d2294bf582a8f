#include "sync/condition.h"

#include "sync/exclusivity.h"
#include "sync/snapshot.h"

static Guard lock_around(const Sync *sync, const Waiter *self, const void *address) {
    return exclusivity_lock(sync, hold_around(sync, self, address), releases_several(sync, self));
}

/* Blocks, releases, and drops the lock. */
static SyncResult release(SyncContext *context, Waiter *self, Guard guard, WaitState state,
                          bool worked) {
    sync_block(context, self, state);
    exclusivity_mark_released(context->sync, self, guard.exclusivity);
    exclusivity_let_go(context, self, worked);
    exclusivity_pass_on(context, self);
    exclusivity_unlock(context, guard);
    return SYNC_BLOCKED;
}

static void enqueue(Condition *condition, Waiter *waiter, int64_t priority) {
    condition->length++;
    wait_queue_push(&condition->queue, waiter, priority);
}

static Waiter *dequeue(Condition *condition) {
    condition->length--;
    return wait_queue_pop(&condition->queue);
}

SyncResult condition_wait(SyncContext *context, Waiter *self, Condition *condition,
                          int64_t priority) {
    enqueue(condition, self, priority);
    return release(context, self, lock_around(context->sync, self, condition), WAIT_CONDITION,
                   true);
}

/* The signaller makes way for the waiter, and goes just behind it or back to the door. */
static SyncResult step_aside(SyncContext *context, Waiter *self, Exclusivity *exclusivity,
                             Condition *condition, bool urgent) {
    exclusivity_mark_released(context->sync, self, exclusivity);
    if (!urgent && !snapshot_back_up(context, self, exclusivity))
        return SYNC_NO_MEMORY;
    sync_block(context, self, WAIT_RETURNING);
    exclusivity_let_go(context, self, true);
    if (urgent)
        exclusivity_rank(context, self, RANK_FRONT);
    else
        exclusivity_queue_entrant(context, exclusivity, self);
    exclusivity_rank(context, dequeue(condition), RANK_FRONT);
    exclusivity_pass_on(context, self);
    return SYNC_BLOCKED;
}

/* On return from its innermost call. */
static bool will_let_go(const Waiter *self) {
    return self->holds->owns && !self->holds->reentries;
}

SyncResult condition_signal(SyncContext *context, Waiter *self, Condition *condition) {
    const Sync *sync = context->sync;
    const Hold *hold = hold_around(sync, self, condition);
    Discipline discipline = hold_plan(sync, hold)->discipline;
    bool several = hold_plan(sync, hold)->is_linked &&
                   (releases_several(sync, self) ||
                    releases_several(sync, wait_queue_first(&condition->queue)));
    Guard guard = exclusivity_lock(sync, hold, several);
    SyncResult result = SYNC_DONE;
    if (discipline == DISCIPLINE_CONTINUE)
        exclusivity_queue_entrant(context, guard.exclusivity, dequeue(condition));
    else if (discipline == DISCIPLINE_RETURN && will_let_go(self))
        exclusivity_rank(context, dequeue(condition), RANK_FRONT);
    else
        result =
            step_aside(context, self, guard.exclusivity, condition, discipline != DISCIPLINE_WAIT);
    exclusivity_unlock(context, guard);
    return result;
}

/* ---- Await ---- */

SyncResult await_begin(SyncContext *context, Waiter *self, const Monitor *monitor) {
    Guard guard = lock_around(context->sync, self, monitor);
    Awaiters *awaiters = exclusivity_awaiters(guard.exclusivity);
    if (!guard.exclusivity->is_awaited)
        awaiters->untested = awaiters->end = &awaiters->oldest;
    guard.exclusivity->is_awaited = true;
    self->next_awaiter = NULL;
    *awaiters->end = self;
    awaiters->end = &self->next_awaiter;
    return release(context, self, guard, WAIT_AWAIT, true);
}

/* One that would gather outer monitors for its test can be seen to, so it is never passed over. */
SyncResult await_again(SyncContext *context, Waiter *self, const Monitor *monitor,
                       AwaitsAlike *alike) {
    Guard guard = lock_around(context->sync, self, monitor);
    Awaiters *awaiters = exclusivity_awaiters(guard.exclusivity);
    for (Waiter *next;
         alike && (next = *awaiters->untested) && !is_in_nested_call(next) && alike(self, next);)
        awaiters->untested = &next->next_awaiter;
    return release(context, self, guard, WAIT_AWAIT, false);
}

void await_end(SyncContext *context, Waiter *self, const Monitor *monitor) {
    const Hold *hold = hold_around(context->sync, self, monitor);
    Guard guard = exclusivity_lock(context->sync, hold, false);
    Awaiters *awaiters = exclusivity_awaiters(guard.exclusivity);
    *awaiters->testing = self->next_awaiter;
    if (!self->next_awaiter)
        awaiters->end = awaiters->testing;
    awaiters->untested =
        hold_plan(context->sync, hold)->awaited_slots ? awaiters->testing : &awaiters->oldest;
    guard.exclusivity->is_awaited = awaiters->oldest;
    exclusivity_unlock(context, guard);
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
            enqueue(wait.object, waiter, code_integer(coder->codec, 0));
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

static void abandon(const Sync *sync, const Operation *operation) {
    (void)sync;
    if (operation->self->state == WAIT_CONDITION)
        *(Condition *)operation->object = (Condition){0};
}

static void foresee(Outlook *outlook, const Operation *operation) {
    if (operation->verb != &verb_qwait)
        outlook_add(outlook, operation->object);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    return outlook_count(outlook, outlook_stand_in(outlook, wait->self, wait->object));
}

/* Under the other disciplines a signal puts somebody in the entry queue, where order matters. */
static bool commutes(Rivals *rivals, const Operation *operation) {
    (void)rivals;
    const Condition *condition = operation->object;
    const MonitorPlan *monitor = operation->plan;
    if (operation->verb == &verb_qwait)
        return !monitor->is_linked;
    if (!condition || condition->length == 0)
        return true;
    return !monitor->is_linked &&
           (monitor->discipline == DISCIPLINE_URGENT || monitor->discipline == DISCIPLINE_RETURN);
}

const SyncKind condition_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .abandon = abandon,
    .foresee = foresee,
    .may_be_woken = may_be_woken,
    .commutes = commutes,
};
