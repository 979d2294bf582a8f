/* The table of operations for monitors, with their awaits and their copies. */
#include "sync/exclusivity.h"
#include "sync/monitor.h"
#include "sync/snapshot.h"

const Verb verb_enter = {"calls monitor %o", .kind = &monitor_kind, .effect = EFFECT_NONE};
const Verb verb_leave = {"leaves monitor %o", .kind = &monitor_kind, .effect = EFFECT_NONE};
const Verb verb_await = {"awaits in %o", .kind = &monitor_kind, .effect = EFFECT_NONE};
const Verb verb_await_again = {"awaits again in %o", .kind = &monitor_kind, .effect = EFFECT_NONE};
const Verb verb_save = {"saves variables of %o", .kind = &monitor_kind};
const Verb verb_save_others = {"saves the monitors around %o", .kind = &monitor_kind};
const Verb verb_restore = {"restores what it saved in %o", .kind = &monitor_kind};

/* ---- Describing ---- */

static void describe_monitor(Namer *namer, Monitor *monitor) {
    const Exclusivity *exclusivity = monitor_exclusivity(namer->sync, monitor);
    const Waiter *holder = exclusivity_holder(exclusivity), *heir = exclusivity->first_claim;
    fputs("monitor ", namer->out);
    namer->object(namer, monitor);
    if (namer->names_rivals && (holder || heir)) {
        fputs(holder ? ", held by " : ", kept for ", namer->out);
        namer->process(namer, holder ? holder : heir);
    }
}

static void describe_returning(Namer *namer, const Waiter *waiter) {
    const char *lead = "waits to get back ";
    FOR_EACH_RELEASED (hold, waiter) {
        const Exclusivity *needed = hold_exclusivity(namer->sync, hold);
        if (namer->names_rivals && needed->first_claim == waiter && !exclusivity_holder(needed))
            continue;
        fputs(lead, namer->out);
        describe_monitor(namer, hold->monitor);
        lead = ", and ";
    }
}

static void describe_wait(Namer *namer, const Operation *wait) {
    if (wait->self->state == WAIT_RETURNING) {
        describe_returning(namer, wait->self);
        return;
    }
    fputs(wait->self->state == WAIT_AWAIT ? "waits at an await in " : "waits to enter ",
          namer->out);
    describe_monitor(namer, wait->monitor);
}

/* ---- Coding ---- */

static void code_holds(Coder *coder, size_t index) {
    Waiter *waiter = coder->waiters[index];
    bool has_released = waiter->state >= WAIT_ENTRY_QUEUE && waiter->state <= WAIT_AWAIT;
    for (Hold **link = &waiter->holds; (*link = coder->code_reference(coder, *link, index));
         link = &(*link)->outer) {
        Hold *hold = *link;
        if (coder->codec->loading)
            *hold = (Hold){0};
        hold->monitor = coder->code_reference(coder, hold->monitor, index);
        int32_t packed =
            code_index(coder->codec, hold->number * 8 + (hold->reentries > 0) * 4 + hold->owns * 2 +
                                         (hold->released && has_released));
        hold->number = packed / 8;
        hold->owns = packed & 2;
        hold->released = packed & 1;
        if (packed & 4)
            hold->reentries = (uint32_t)code_number(coder->codec, hold->reentries);
    }
}

static void code_claims(const Coder *coder, Exclusivity *exclusivity) {
    for (Waiter **link = &exclusivity->first_claim; (*link = code_waiter(coder, *link));) {
        exclusivity->last_claim = *link;
        link = &exclusivity_claim(coder->context->sync, *link, exclusivity)->next_claim;
    }
}

static void code_entry_queue(const Coder *coder, WaitQueue *queue) {
    if (!coder->codec->loading)
        wait_queue_save(coder, queue);
    for (Waiter *waiter; (waiter = code_waiter(coder, NULL));)
        wait_queue_push(queue, waiter, code_integer(coder->codec, 0));
}

/* The one that was sent to re-test is the one that no longer awaits. */
static void code_awaiters(const Coder *coder, Exclusivity *exclusivity) {
    exclusivity->is_awaited = code_number(coder->codec, exclusivity->is_awaited);
    if (!exclusivity->is_awaited)
        return;
    Awaiters *awaiters = exclusivity_awaiters(exclusivity);
    Waiter **link = &awaiters->oldest;
    if (coder->codec->loading)
        awaiters->untested = link;
    while ((*link = code_waiter(coder, *link))) {
        if ((*link)->state != WAIT_AWAIT)
            awaiters->testing = link;
        link = &(*link)->next_awaiter;
        if (code_number(coder->codec, awaiters->untested == link))
            awaiters->untested = link;
    }
    awaiters->end = link;
}

/* The process with which it is coded, or NULL if it is idle. */
static const Waiter *spokesman(Exclusivity *exclusivity) {
    const Waiter *holder = exclusivity_holder(exclusivity);
    if (holder || exclusivity->first_claim)
        return holder ? holder : exclusivity->first_claim;
    return exclusivity->is_awaited ? exclusivity_awaiters(exclusivity)->oldest
                                   : wait_queue_first(&exclusivity->entry_queue);
}

enum { IDLE, HELD_ALONE, QUEUED_FOR, QUEUED_FOR_AND_HELD };

static void code_exclusivity(const Coder *coder, const Waiter *waiter, const Hold *hold) {
    const Sync *sync = coder->context->sync;
    Exclusivity *exclusivity = hold_exclusivity(sync, hold);
    int form = IDLE;
    if (!coder->codec->loading && spokesman(exclusivity) == waiter)
        form = (exclusivity_has_queue(exclusivity) ? QUEUED_FOR : IDLE) +
               (exclusivity_holder(exclusivity) != NULL);
    form = code_index(coder->codec, form);
    if (form >= QUEUED_FOR) {
        if (coder->codec->loading) /* in case any that is queued releases several */
            exclusivity->is_tied = hold_plan(sync, hold)->is_linked;
        code_claims(coder, exclusivity);
        code_entry_queue(coder, &exclusivity->entry_queue);
        if (sync->plan.awaits)
            code_awaiters(coder, exclusivity);
    }
    if (coder->codec->loading && form != IDLE)
        exclusivity_publish(exclusivity, form == QUEUED_FOR ? NULL : waiter);
}

/* Every exclusivity has been loaded as idle, with its variable. */
static void code(Coder *coder) {
    for (size_t i = 0; i < coder->count && !coder->codec->failed; i++) {
        if (coder->waiters[i]->state == WAIT_FINISHED)
            continue;
        code_holds(coder, i);
        snapshots_code(coder, i);
    }
    for (size_t i = 0; i < coder->count && !coder->codec->failed; i++) {
        const Waiter *waiter = coder->waiters[i];
        for (const Hold *hold = waiter->holds; hold && waiter->state != WAIT_FINISHED;
             hold = hold->outer)
            if (hold->owns)
                code_exclusivity(coder, waiter, hold);
    }
}

/* ---- Resetting ---- */

static void abandon(const Sync *sync, const Operation *operation) {
    (void)sync;
    for (const Hold *hold = operation->self->holds; hold; hold = hold->outer)
        *hold->monitor = (Monitor){0};
}

static void reset(Sync *sync, Waiter *survivor) {
    if (sync->common)
        *sync->common = (Exclusivity){0};
    for (const Hold *hold = survivor->holds; hold; hold = hold->outer)
        hold_exclusivity(sync, hold)->word = (uintptr_t)survivor;
}

/* ---- Whom it may wake ---- */

/* Whoever works in a monitor has those that await in it tested again. */
static const void *awaiters_of(const Sync *sync, const MonitorPlan *plan) {
    return sync->common ? (const void *)sync->common : plan;
}

static void foresee(Outlook *outlook, const Operation *operation) {
    if (operation->verb == &verb_enter)
        outlook_add(outlook, awaiters_of(outlook->sync, operation->plan));
}

static void vouch(Outlook *outlook, const Waiter *live) {
    for (const Hold *hold = live->holds; hold; hold = hold->outer)
        outlook_add(outlook, awaiters_of(outlook->sync, hold_plan(outlook->sync, hold)));
}

/* One in an entry queue needs only that monitor to move up, but all of them to go on. */
static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    if (wait->self->state == WAIT_AWAIT)
        return outlook_count(outlook, awaiters_of(outlook->sync, wait->plan));
    FOR_EACH_RELEASED (hold, wait->self) {
        const Waiter *holder = exclusivity_holder(hold_exclusivity(outlook->sync, hold));
        if (holder && !outlook_count(outlook, holder))
            return false;
    }
    return true;
}

/* ---- What commutes ---- */

/* Hand-over is direct and queues are in order, so to release just before another process asks comes
 * to the same as to release just after. Schedules then differ only in who asks first. */
static bool commutes(Rivals *rivals, const Operation *operation) {
    Monitor *monitor = operation->monitor;
    const Verb *verb = operation->verb;
    if (verb == &verb_enter)
        return exclusivity_holder(monitor_exclusivity(rivals->sync, monitor)) == operation->self ||
               (!operation->plan->is_linked && rivals->allow_arrival(rivals, monitor));
    if (verb == &verb_save || verb == &verb_save_others)
        return true;
    return verb != &verb_restore && !operation->plan->is_linked;
}

static bool commutes_at_end(Rivals *rivals, const Waiter *self) {
    (void)rivals;
    return !self->holds;
}

const SyncKind monitor_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .abandon = abandon,
    .reset = reset,
    .foresee = foresee,
    .vouch = vouch,
    .may_be_woken = may_be_woken,
    .commutes = commutes,
    .commutes_at_end = commutes_at_end,
};
