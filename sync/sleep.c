#include "sync/sleep.h"

bool sleep_arm(SyncContext *context, Timer *timer, int64_t milliseconds,
               void (*fire)(Worker *, Timer *)) {
    Nanoseconds now = sched_now(context->worker);
    bool reachable = milliseconds < (NEVER - now) / MILLISECOND;
    *timer = (Timer){.fire = fire};
    return timer_arm(&context->worker->timers, timer,
                     reachable ? now + milliseconds * MILLISECOND : NEVER);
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
