/* Ctrl-C, SIGTERM and SIGHUP. The first signal asks a command to wind up, and a second ends the
 * process.
 */
#ifndef PEAL_BASE_OS_INTERRUPT_H
#define PEAL_BASE_OS_INTERRUPT_H

#include <signal.h>

#include "base/os/latch.h"
#include "base/os/thread.h"

typedef enum {
    /* If winding up is held up, say by output that nobody reads, the process ends anyway. */
    INTERRUPT_TO_END,
    /* The report so far may take its time. */
    INTERRUPT_TO_REPORT,
} InterruptKind;

typedef struct {
    atomic_int signal; /* that came, or 0 */
    Latch came;

    InterruptKind kind;
    sigset_t awaited, mask_before;
    Thread listener;
    atomic_bool listening;
    Mutex mutex; /* guards the rest */
    void (*cancel)(void *job);
    void *job;
} Interrupt;

/* Call it before any other thread starts. After interrupt_end, signals act as they did before. */
void interrupt_begin(Interrupt *interrupt, InterruptKind kind);
void interrupt_end(Interrupt *interrupt);

/* From now on a signal calls `cancel`, on another thread, unless that is NULL. Returns whether one
 * has come already. */
bool interrupt_cancels(Interrupt *interrupt, void (*cancel)(void *job), void *job);

/* Ends the process as that signal would have, so that a shell can tell. 0 does nothing. */
void interrupt_die_of(int number);

#endif
