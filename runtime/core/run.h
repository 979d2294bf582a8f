/* One run of a program. Everything that changes hangs off this. */
#ifndef PEAL_RUNTIME_RUN_H
#define PEAL_RUNTIME_RUN_H

#include "runtime/input.h"
#include "runtime/native/door.h"
#include "runtime/output.h"
#include "sched/memory.h"

typedef struct PealRun Run;

/* What belongs to one worker. */
typedef struct Core {
    _Alignas(CACHE_LINE) SyncContext sync; /* first, since the worker's client_data points here */
    Run *run;
    Allowance memory, deep_stacks, processes;
    uint64_t started;
    uint64_t borrowings; /* that it has let go on: see operation_trusts_borrower */
    Passage passage;
} Core;

struct PealRun {
    const PealProgram *program;
    const Program *bytecode;
    PealOptions options;
    Engine *engine; /* NULL if only the interpreter is wanted */
    Sched *sched;
    Core *cores;
    Process *main;
    Slot *globals;
    Sync sync;
    Quota memory, deep_stacks, processes;
    Output output;
    Input input;

    /* The first process to ask that all workers stop, and why. */
    _Atomic(Process *) requester;
    Outcome request;
    atomic_bool cancelled;

    bool stepping; /* under a seed or an observer */
    struct Observer *observers;
    Lock step_lock;
    uint64_t steps; /* that the observers have seen */

    Nanoseconds elapsed;
    const char *phrase;
    char *message;
};

static inline Core *core_of(const Worker *worker) {
    return worker->client_data;
}

/* Stops the workers on behalf of a process that has met a fault or a REQUEST. Returns false if
 * another has asked first: this one then stays ready, and runs its instruction again later. */
bool run_interrupt(Run *run, Process *process, Outcome outcome);

/* Serves REQUEST_STOP_ALL, once the workers have stopped. */
void run_stop_concurrency(Run *run, Process *stopper);

#endif
