#include "sync/sleep.h"

bool sleep_arm(SyncContext *context, Timer *timer, int64_t milliseconds,
               void (*fire)(Worker *, Timer *)) {
    *timer = (Timer){.fire = fire};
    return timer_arm(&context->worker->timers, timer,
                     instant_after(sched_now(context->worker), milliseconds));
}

/* Sleepers that are due together run in the order of their deadlines. */
static void wake_sleeper(Worker *worker, Timer *timer) {
    SyncContext *context = worker->client_data;
    sync_wake_later(context, container_of(timer, Sleep, timer)->sleeper);
    sync_commit(context);
}

SyncResult sleep_for(SyncContext *context, Waiter *self, Sleep *sleep, int64_t milliseconds) {
    if (milliseconds <= 0)
        return SYNC_DONE;
    sleep->sleeper = self;
    if (!sleep_arm(context, &sleep->timer, milliseconds, wake_sleeper))
        return SYNC_NO_MEMORY;
    sync_block(context, self, WAIT_DELAY);
    sync_commit(context);
    return SYNC_BLOCKED;
}

/* ---- Its table ---- */

const Verb verb_delay = {"delays for %v ms", .kind = &sleep_kind, .effect = EFFECT_NONE};

static void describe_wait(Namer *namer, const Operation *wait) {
    (void)wait;
    fputs("is in a delay", namer->out);
}

static void code(Coder *coder) {
    for (size_t i = 0; coder->codec->loading && i < coder->count; i++)
        if (coder->waiters[i]->state == WAIT_DELAY)
            coder->block_again(coder, coder->waiters[i]);
}

static Patience patience(const Waiter *waiter) {
    (void)waiter;
    return PATIENCE_TIMED;
}

static Timer *timer(const Operation *wait) {
    return &((Sleep *)wait->record)->timer;
}

static bool commutes(Rivals *rivals, const Operation *operation) {
    (void)rivals, (void)operation;
    return true;
}

const SyncKind sleep_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .patience = patience,
    .timer = timer,
    .commutes = commutes,
};
