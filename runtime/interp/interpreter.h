#ifndef PEAL_RUNTIME_INTERP_INTERPRETER_H
#define PEAL_RUNTIME_INTERP_INTERPRETER_H

#include "sched/sched.h"

/* The scheduler's `run`. Under a seed, a step is one instruction and then all up to the next switch
 * point, so it holds at most one action that another process can see. */
Task *interpreter_run(Worker *worker, Task *task);

#endif
