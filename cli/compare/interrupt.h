/* Ctrl-C and its like: the first signal cancels the run in hand, and all later ones. */
#ifndef PEAL_CLI_COMPARE_INTERRUPT_H
#define PEAL_CLI_COMPARE_INTERRUPT_H

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "runtime/peal.h"

typedef struct {
    sigset_t awaited, mask_before;
    pthread_t listener;
    atomic_bool listening;
    pthread_mutex_t mutex; /* guards `run` */
    PealRun *run;
    atomic_int signal; /* that came, or 0 */
} Interrupt;

/* Call it before any other thread starts. After interrupt_end, signals act as they did before. */
void interrupt_begin(Interrupt *interrupt);
void interrupt_end(Interrupt *interrupt);

/* As peal_run. */
PealResult interrupt_run(Interrupt *interrupt, PealRun *run);

#endif
