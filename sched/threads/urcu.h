/* All that Peal asks of liburcu: grace periods and the injection queue. */
#ifndef PEAL_SCHED_THREADS_URCU_H
#define PEAL_SCHED_THREADS_URCU_H

#include "sched/task.h"

/* `guarded` names what the readers look at. grace_wait returns once every reader that could have
 * seen an old version of it has left. */
void grace_enter(void);
void grace_leave(void *guarded);
void grace_wait(void *guarded);

/* A queue that any thread can add to without waiting. */
typedef struct Injection Injection;

Injection *injection_new(void);
void injection_free(Injection *queue);
void injection_push(Injection *queue, Task *task);
Task *injection_pop(Injection *queue);
bool injection_is_empty(Injection *queue);

#endif
