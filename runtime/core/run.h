/* The state of one run of a program. Everything that changes hangs off this. The parts that other
 * folders own are opaque here, and runtime/driver.c puts them together. */
#ifndef PEAL_RUNTIME_CORE_RUN_H
#define PEAL_RUNTIME_CORE_RUN_H

#include "base/memory.h"
#include "runtime/core/outcome.h"
#include "runtime/core/process.h"

typedef struct PealRun Run;

/* The instruction at a process's pc, and then all up to its next switch point. So a process does at
 * most one thing in a step that another could see, and does it first. That may be a whole atomic
 * statement, whose *parts* are announced as if each began the step. */
typedef struct {
    Run *run;
    unsigned worker;
    uint64_t number; /* from 0 */
    Process *process;
    const Instruction *at;
    Operation operation;
    const void *code; /* the machine code that announces the action, if it is native code */
    uint64_t part;    /* how many have been announced */
} Step;

/* What belongs to one worker. */
typedef struct Core {
    _Alignas(CACHE_LINE) SyncContext sync; /* first, since the worker's client_data points here */
    Run *run;
    Allowance memory, deep_stacks, processes;
    uint64_t started, lazy_ends; /* processes that had records, and those that did not */
    struct Passage *passage;     /* into native code, once there is any */
    struct Claims *claims;       /* from then on, if it may make any */
    Step step;                   /* that it is taking, if steps are watched */
} Core;

struct PealRun {
    const PealProgram *program;
    const Program *bytecode;
    PealOptions options;
    struct Engine *engine; /* NULL if only the interpreter is wanted */
    Sched *sched;
    Core *cores;
    Process *main;
    char *main_memory; /* that it lies in */
    Slot *globals;
    Sync sync;
    Quota memory, deep_stacks, processes;
    struct Output *output;
    struct Input *input;

    /* The first process to ask that all workers stop, and why. */
    _Atomic(Process *) requester;
    Outcome request;
    atomic_bool cancelled;

    bool stepping; /* under a seed or an observer */
    struct Observer *observers;
    struct Takers *takers; /* NULL unless they are noted */
    ActionSet watched;     /* by any of them */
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

#endif
