/* Bringing native code into a run, at its start or in the middle.
 *
 * The run has its own copy of the bytecode. While the workers are stopped, each instruction at
 * which native code can be entered has its opcode replaced by OP_DOOR. That is all that moving the
 * processes over takes: each goes through the next door that it comes to. */
#ifndef PEAL_RUNTIME_NATIVE_ENGINE_H
#define PEAL_RUNTIME_NATIVE_ENGINE_H

#include "runtime/native/door.h"
#include "runtime/native/object.h"

enum {
    OP_DOOR = OP_COUNT,
    WARM_UP_EFFORT = 20 * 1000 * 1000, /* of one worker, in units of the budget: about 25 ms */
};

typedef struct Engine {
    Program bytecode;
    Instruction *code;
    NativeRoutine **routines; /* by door; NULL until they are open */
    Passage *passages;        /* one for each worker, from then on */
    NativeObject object;
    Order order;

    atomic_bool warming; /* it will compile if the program keeps a worker busy */
    atomic_bool compiled;
    Thread compiler;
    bool has_compiler;
} Engine;

/* Call before any process exists. Fails only if memory runs out. */
bool engine_init(PealRun *run);

/* Before the first instruction. Fails, with a message, if native code was demanded and cannot be
 * had. */
bool engine_start(PealRun *run);

/* For a worker, once it has been busy for long enough. */
void engine_compile_in_background(PealRun *run);

/* While the workers are stopped. */
void engine_open_doors_if_ready(PealRun *run);

/* Any thread may tell the compiler to stop. engine_finish also waits until it has, and puts the
 * bytecode back as it was. */
void engine_abandon(Engine *engine);
void engine_finish(PealRun *run);
void engine_free(Engine *engine);

#endif
