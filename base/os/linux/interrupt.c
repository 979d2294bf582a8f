#include "base/os/interrupt.h"

#include <errno.h>

#include "base/os/heap.h"

/* Ends the listener's wait, and is otherwise ignored. */
#define NUDGE SIGURG

enum { GRACE_SECONDS = 2, ECHO_TIME = 100 * MILLISECOND };

void interrupt_die_of(int number) {
    if (!number)
        return;
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
}

/* Returns the signal, or 0 after interrupt_end, or -1 if time runs out. */
static int next_signal(Interrupt *interrupt, const struct timespec *patience) {
    for (;;) {
        int number = sigtimedwait(&interrupt->awaited, NULL, patience);
        if (number == NUDGE && !interrupt->listening)
            return 0;
        if (number != NUDGE && (number > 0 || errno != EINTR))
            return number;
    }
}

static void announce(Interrupt *interrupt, int number) {
    mutex_lock(&interrupt->mutex);
    interrupt->signal = number;
    if (interrupt->cancel)
        interrupt->cancel(interrupt->job);
    mutex_unlock(&interrupt->mutex);
    latch_set(&interrupt->came);
}

/* timeout(1) signals both the process and its group. This holds interrupt_end up meanwhile, since
 * after that the echo would be fatal. */
static void swallow_echoes(const Interrupt *interrupt) {
    sigset_t endings = interrupt->awaited;
    sigdelset(&endings, NUDGE);
    clock_sleep(ECHO_TIME);
    while (sigtimedwait(&endings, NULL, &(struct timespec){0}) > 0)
        continue;
}

/* This thread is idle all through a command, so tidying the heap needs none of its own. */
static void listen_for_signals(void *argument) {
    Interrupt *interrupt = argument;
    int number;
    while ((number = next_signal(interrupt, &(struct timespec){0, HEAP_TIDY_PERIOD})) < 0)
        heap_tidy();
    if (number) {
        announce(interrupt, number);
        swallow_echoes(interrupt);
        const struct timespec grace = {GRACE_SECONDS, 0};
        if (next_signal(interrupt, interrupt->kind == INTERRUPT_TO_END ? &grace : NULL))
            interrupt_die_of(number);
    }
}

static void await_unless_ignored(Interrupt *interrupt, int number) {
    struct sigaction present;
    if (sigaction(number, NULL, &present) == 0 && present.sa_handler != SIG_IGN)
        sigaddset(&interrupt->awaited, number);
}

void interrupt_begin(Interrupt *interrupt, InterruptKind kind) {
    *interrupt = (Interrupt){.kind = kind, .listening = true, .mutex = PTHREAD_MUTEX_INITIALIZER};
    latch_open(&interrupt->came);
    sigemptyset(&interrupt->awaited);
    sigaddset(&interrupt->awaited, NUDGE);
    await_unless_ignored(interrupt, SIGINT);
    await_unless_ignored(interrupt, SIGTERM);
    await_unless_ignored(interrupt, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &interrupt->awaited, &interrupt->mask_before);
    if (!thread_start(&interrupt->listener, listen_for_signals, interrupt)) {
        interrupt->listening = false;
        pthread_sigmask(SIG_SETMASK, &interrupt->mask_before, NULL);
    }
}

void interrupt_end(Interrupt *interrupt) {
    if (atomic_exchange(&interrupt->listening, false)) {
        pthread_kill(interrupt->listener.handle, NUDGE);
        thread_join(&interrupt->listener);
        pthread_sigmask(SIG_SETMASK, &interrupt->mask_before, NULL);
    }
    latch_close(&interrupt->came);
}

bool interrupt_cancels(Interrupt *interrupt, void (*cancel)(void *job), void *job) {
    mutex_lock(&interrupt->mutex);
    interrupt->cancel = cancel;
    interrupt->job = job;
    mutex_unlock(&interrupt->mutex);
    return interrupt->signal != 0;
}
