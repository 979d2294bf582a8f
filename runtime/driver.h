/* What peal_run does that a search, which drives a run by itself, needs too. */
#ifndef PEAL_RUNTIME_DRIVER_H
#define PEAL_RUNTIME_DRIVER_H

#include "runtime/core/run.h"

/* Serves REQUEST_STOP_ALL, once the workers have stopped. */
void run_stop_concurrency(Run *run);

#endif
