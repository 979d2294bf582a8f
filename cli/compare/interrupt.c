#include "cli/compare/interrupt.h"

/* Ends the listener's wait, and is otherwise ignored. */
#define NUDGE SIGURG

static void *listen_for_signal(void *argument) {
    Interrupt *interrupt = argument;
    int number = NUDGE;
    while (number == NUDGE && interrupt->listening)
        sigwait(&interrupt->awaited, &number);
    if (number == NUDGE)
        return NULL;
    pthread_mutex_lock(&interrupt->mutex);
    interrupt->signal = number;
    if (interrupt->run)
        peal_cancel(interrupt->run);
    pthread_mutex_unlock(&interrupt->mutex);
    return NULL;
}

static void await_unless_ignored(Interrupt *interrupt, int number) {
    struct sigaction present;
    if (sigaction(number, NULL, &present) == 0 && present.sa_handler != SIG_IGN)
        sigaddset(&interrupt->awaited, number);
}

void interrupt_begin(Interrupt *interrupt) {
    *interrupt = (Interrupt){.mutex = PTHREAD_MUTEX_INITIALIZER, .listening = true};
    sigemptyset(&interrupt->awaited);
    sigaddset(&interrupt->awaited, NUDGE);
    await_unless_ignored(interrupt, SIGINT);
    await_unless_ignored(interrupt, SIGTERM);
    await_unless_ignored(interrupt, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &interrupt->awaited, &interrupt->mask_before);
    if (pthread_create(&interrupt->listener, NULL, listen_for_signal, interrupt) != 0) {
        interrupt->listening = false;
        interrupt_end(interrupt);
    }
}

void interrupt_end(Interrupt *interrupt) {
    if (atomic_exchange(&interrupt->listening, false)) {
        pthread_kill(interrupt->listener, NUDGE);
        pthread_join(interrupt->listener, NULL);
    }
    pthread_sigmask(SIG_SETMASK, &interrupt->mask_before, NULL);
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
