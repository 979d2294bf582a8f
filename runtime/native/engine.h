/* Bringing native code into a run, at its start or in the middle.
 *
 * The run has its own copy of the bytecode. While the workers are stopped, each instruction at
 * which native code can be entered has its opcode replaced by OP_DOOR. That is all that moving the
 * processes over takes: each goes through the next door that it comes to.
 *
 * Unless it is all demanded at the start, native code arrives a module at a time. A thread compiles
 * the hottest (heat.h), stops the workers to have its doors opened, and waits for the next. */
#ifndef PEAL_RUNTIME_NATIVE_ENGINE_H
#define PEAL_RUNTIME_NATIVE_ENGINE_H

#include "runtime/native/door.h"
#include "runtime/native/foreground.h"
#include "runtime/native/heat.h"

enum {
    OP_DOOR = OP_COUNT,
    WARM_UP_EFFORT = 20 * 1000 * 1000, /* of one worker, in units of the budget: about 25 ms */
};

typedef struct {
    _Alignas(CACHE_LINE) int64_t due; /* the effort at which a worker takes its next sample */
} Sampler;

typedef struct Engine {
    Program bytecode;
    Instruction *code;
    NativeRoutine **routines; /* by entrance; NULL until the first doors are open */
    Passage *passages;        /* one for each worker, from then on */
    Order order;
    Listener listener; /* hears of a long wait for the compiler. It starts as the run's log */

    atomic_bool warming; /* some module is missing, and is compiled if it gets hot */
    Sampler *samplers;
    Heat heat;
    atomic_bool is_warm; /* some worker has been busy for long enough to start the compiler */
    Thread compiler;
    bool has_compiler;
} Engine;

/* Call before any process exists. Fails only if memory runs out. */
bool engine_init(PealRun *run);

/* Before the first instruction. Fails, with a message, if native code was demanded and cannot be
 * had. */
bool engine_start(PealRun *run);

void engine_take_sample(PealRun *run, const Worker *worker, const Instruction *pc);

/* For a worker that is about to run a process from `pc`. */
static inline void engine_watch(PealRun *run, const Worker *worker, const Instruction *pc) {
    const Engine *engine = run->engine;
    if (engine && unlikely(atomic_load_explicit(&engine->warming, memory_order_relaxed)) &&
        sched_effort(worker) >= engine->samplers[core_of(worker) - run->cores].due)
        engine_take_sample(run, worker, pc);
}

/* While the workers are stopped. */
void engine_open_doors_if_ready(PealRun *run);

/* Any thread may tell the compiler to stop. engine_finish also waits until it has, and puts the
 * bytecode back as it was. */
void engine_abandon(Engine *engine);
void engine_finish(PealRun *run);
void engine_free(Engine *engine);

#endif
