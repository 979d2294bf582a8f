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

static void describe_monitor(Namer *namer, const Monitor *monitor) {
    const Waiter *holder = exclusivity_holder(monitor->exclusivity);
    const Waiter *heir = monitor->exclusivity->first_claim;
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
        describe_monitor(namer, &namer->sync->monitors[hold->monitor]);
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
        int32_t packed =
            code_index(coder->codec, hold->monitor * 8 + (hold->reentries > 0) * 4 +
                                         hold->owns * 2 + (hold->released && has_released));
        hold->monitor = packed / 8;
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
    Waiter **link = &exclusivity->awaiters;
    while ((*link = code_waiter(coder, *link))) {
        if ((*link)->state != WAIT_AWAIT)
            exclusivity->testing = link;
        link = &(*link)->next_awaiter;
        if (code_number(coder->codec, exclusivity->untested == link))
            exclusivity->untested = link;
    }
    exclusivity->awaiters_end = link;
}

static void code_exclusivity(const Coder *coder, Exclusivity *exclusivity) {
    const Waiter *holder = code_waiter(coder, exclusivity_holder(exclusivity));
    code_claims(coder, exclusivity);
    code_entry_queue(coder, &exclusivity->entry_queue);
    if (coder->context->sync->plan.awaits)
        code_awaiters(coder, exclusivity);
    if (coder->codec->loading)
        exclusivity_publish(exclusivity, holder);
}

static void code(Coder *coder) {
    const Sync *sync = coder->context->sync;
    for (size_t i = 0; i < coder->count && !coder->codec->failed; i++) {
        if (coder->waiters[i]->state == WAIT_FINISHED)
            continue;
        code_holds(coder, i);
        snapshots_code(coder, coder->waiters[i]);
    }
    for (int32_t i = 0; i < sync->plan.monitor_count && !coder->codec->failed; i++)
        code_exclusivity(coder, &sync->monitors[i].own);
}

/* ---- Whom it may wake ---- */

/* Whoever works in a monitor has those that await in it tested again. */
static void foresee(Outlook *outlook, const Operation *operation) {
    outlook_add(outlook, &operation->monitor->exclusivity->awaiters);
}

static void vouch(Outlook *outlook, const Waiter *live) {
    for (const Hold *hold = live->holds; hold; hold = hold->outer)
        outlook_add(outlook, &hold_exclusivity(outlook->sync, hold)->awaiters);
}

/* One in an entry queue needs only that monitor to move up, but all of them to go on. */
static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    if (wait->self->state == WAIT_AWAIT)
        return outlook_count(outlook, &wait->monitor->exclusivity->awaiters);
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
    const Monitor *monitor = operation->monitor;
    const Verb *verb = operation->verb;
    if (verb == &verb_enter)
        return exclusivity_holder(monitor->exclusivity) == operation->self ||
               (!monitor->linked && rivals->allow(rivals, monitor, USE_TAKE));
    if (verb == &verb_save || verb == &verb_save_others)
        return true;
    return verb != &verb_restore && !monitor->linked;
}

static bool commutes_at_end(Rivals *rivals, const Waiter *self) {
    (void)rivals;
    return !self->holds;
}

const SyncKind monitor_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .reset = monitors_reset,
    .foresee = foresee,
    .vouch = vouch,
    .may_be_woken = may_be_woken,
    .commutes = commutes,
    .commutes_at_end = commutes_at_end,
};
