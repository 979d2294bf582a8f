/* Who last took each semaphore, and where, for the report of a deadlock. To know that would slow
 * every wait on threads, so only an observer does. */
#ifndef PEAL_RUNTIME_REPORT_TAKERS_H
#define PEAL_RUNTIME_REPORT_TAKERS_H

#include "runtime/core/observer.h"

typedef struct Takers Takers;

/* NULL if memory runs out. The caller puts it in the run, which frees it, and has it observe that.
 */
Takers *takers_new(void);
Observer *takers_observer(Takers *takers);
void takers_free(Takers *takers);

typedef struct {
    const Process *process; /* NULL if it has ended */
    const Routine *routine; /* that it was started in */
    const Instruction *at;
} Taker;

/* NULL if nobody is known to have taken it. */
const Taker *takers_find(Takers *takers, const void *semaphore);

/* Its number in order of starting, if others have its name and no argument tells it apart; else 0.
 */
uint32_t takers_number_of_namesake(const Takers *takers, const Run *run, const Process *process);

#endif
