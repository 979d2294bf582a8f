/* Ctrl-C and its like. The first signal asks a command to wind up, and a second ends the process.
 */
#ifndef PEAL_CLI_INTERRUPT_H
#define PEAL_CLI_INTERRUPT_H

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "runtime/peal.h"

typedef enum {
    /* SIGINT, SIGTERM or SIGHUP. If winding up is held up, say by output that nobody reads, the
     * process ends anyway. */
    INTERRUPT_TO_END,
    /* SIGINT alone, and the report so far may take its time. */
    INTERRUPT_TO_REPORT,
} InterruptKind;

typedef struct {
    atomic_int signal; /* that came, or 0 */
    int abandon;       /* a descriptor that is readable from then on */

    InterruptKind kind;
    sigset_t awaited, mask_before;
    pthread_t listener;
    atomic_bool listening;
    pthread_mutex_t mutex; /* guards `run` */
    PealRun *run;
} Interrupt;

/* Call it before any other thread starts. After interrupt_end, signals act as they did before. */
void interrupt_begin(Interrupt *interrupt, InterruptKind kind);
void interrupt_end(Interrupt *interrupt);

/* As peal_run, but a signal cancels it. */
PealResult interrupt_run(Interrupt *interrupt, PealRun *run);

/* Ends the process as that signal would have, so that a shell can tell. 0 does nothing. */
void interrupt_die_of(int number);

#endif
