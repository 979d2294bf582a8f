#include "cli/interrupt.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "sched/timer.h"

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
    pthread_mutex_lock(&interrupt->mutex);
    interrupt->signal = number;
    if (interrupt->run)
        peal_cancel(interrupt->run);
    pthread_mutex_unlock(&interrupt->mutex);
    eventfd_write(interrupt->abandon, 1);
}

/* timeout(1) signals both the process and its group. This holds interrupt_end up meanwhile, since
 * after that the echo would be fatal. */
static void swallow_echoes(const Interrupt *interrupt) {
    sigset_t endings = interrupt->awaited;
    sigdelset(&endings, NUDGE);
    nanosleep(&(struct timespec){0, ECHO_TIME}, NULL);
    while (sigtimedwait(&endings, NULL, &(struct timespec){0}) > 0)
        continue;
}

static void *listen_for_signals(void *argument) {
    Interrupt *interrupt = argument;
    int number = next_signal(interrupt, NULL);
    if (number) {
        announce(interrupt, number);
        swallow_echoes(interrupt);
        const struct timespec grace = {GRACE_SECONDS, 0};
        if (next_signal(interrupt, interrupt->kind == INTERRUPT_TO_END ? &grace : NULL))
            interrupt_die_of(number);
    }
    return NULL;
}

static void await_unless_ignored(Interrupt *interrupt, int number) {
    struct sigaction present;
    if (sigaction(number, NULL, &present) == 0 && present.sa_handler != SIG_IGN)
        sigaddset(&interrupt->awaited, number);
}

void interrupt_begin(Interrupt *interrupt, InterruptKind kind) {
    *interrupt = (Interrupt){.abandon = eventfd(0, EFD_CLOEXEC),
                             .kind = kind,
                             .listening = true,
                             .mutex = PTHREAD_MUTEX_INITIALIZER};
    sigemptyset(&interrupt->awaited);
    sigaddset(&interrupt->awaited, NUDGE);
    await_unless_ignored(interrupt, SIGINT);
    if (kind == INTERRUPT_TO_END) {
        await_unless_ignored(interrupt, SIGTERM);
        await_unless_ignored(interrupt, SIGHUP);
    }
    pthread_sigmask(SIG_BLOCK, &interrupt->awaited, &interrupt->mask_before);
    if (pthread_create(&interrupt->listener, NULL, listen_for_signals, interrupt) != 0) {
        interrupt->listening = false;
        pthread_sigmask(SIG_SETMASK, &interrupt->mask_before, NULL);
    }
}

void interrupt_end(Interrupt *interrupt) {
    if (atomic_exchange(&interrupt->listening, false)) {
        pthread_kill(interrupt->listener, NUDGE);
        pthread_join(interrupt->listener, NULL);
        pthread_sigmask(SIG_SETMASK, &interrupt->mask_before, NULL);
    }
    if (interrupt->abandon >= 0)
        close(interrupt->abandon);
}

/* Returns whether a signal has come already. */
static bool take_in_hand(Interrupt *interrupt, PealRun *run) {
    pthread_mutex_lock(&interrupt->mutex);
    interrupt->run = run;
    pthread_mutex_unlock(&interrupt->mutex);
    return interrupt->signal != 0;
}

PealResult interrupt_run(Interrupt *interrupt, PealRun *run) {
    PealResult result = take_in_hand(interrupt, run) ? PEAL_CANCELLED : peal_run(run);
    take_in_hand(interrupt, NULL);
    return result;
}
