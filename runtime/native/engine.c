#include "runtime/native/engine.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/core/observer.h"
#include "runtime/core/run.h"

bool engine_init(Run *run) {
    if (run->options.engine == PEAL_ENGINE_INTERPRETER)
        return true;
    const Program *shared = run->program->bytecode;
    size_t bytes = (size_t)shared->code_count * sizeof(Instruction);
    Engine *engine = run->engine = calloc(1, sizeof *engine);
    if (!engine)
        return false;
    engine->order.program = run->program;
    engine->order.variant = run->options.seeded ? VARIANT_STEPPING : VARIANT_THREADS;
    engine->code = malloc(bytes);
    if (!engine->code || !latch_open(&engine->order.abandon))
        return false;
    engine->bytecode = *shared;
    engine->bytecode.code = memcpy(engine->code, shared->code, bytes);
    run->bytecode = &engine->bytecode;
    return true;
}

void engine_open_doors_if_ready(Run *run) {
    Engine *engine = run->engine;
    if (!engine || engine->routines || !engine->compiled)
        return;
    if (!engine->passages)
        engine->passages = aligned_alloc(CACHE_LINE, run->options.workers * sizeof(Passage));
    if (engine->passages)
        engine->routines = calloc((size_t)engine->bytecode.code_count, sizeof(NativeRoutine *));
    if (!engine->routines)
        return;
    for (unsigned i = 0; i < run->options.workers; i++)
        door_init(&engine->passages[i], &run->cores[i], engine->routines);
    for (const NativeEntrance *door = engine->object.module->entrances; door->pc; door++) {
        engine->routines[door->pc] = door->section;
        if (door->is_door)
            engine->code[door->pc].op = OP_DOOR;
    }
}

static bool compile_now(Run *run) {
    Order *order = &run->engine->order;
    char *note;
    if (!object_compile(&run->engine->object, order)) {
        if (!run->cancelled &&
            asprintf(&note, "the native engine is not available: %s\n", order->problem.text) >= 0)
            run->message = note;
        return false;
    }
    if (order->cache_problem.text[0] && run->options.log &&
        asprintf(&note, "note: there is no cache, so each run compiles afresh: %s\n",
                 order->cache_problem.text) >= 0) {
        run->options.log(run->options.context, note, strlen(note));
        free(note);
    }
    return true;
}

static bool is_followed(const Run *run) {
    const Observer *observer = run->observers;
    while (observer && !observer->follows_native_code)
        observer = observer->next;
    return observer != NULL;
}

bool engine_start(Run *run) {
    Engine *engine = run->engine;
    if (!engine || (run_has_steps_watched(run) && !is_followed(run)))
        return true;
    bool demanded = run->options.engine == PEAL_ENGINE_NATIVE;
    if (run->program->linked_module)
        engine->object.module = run->program->linked_module;
    else if (!object_load_cached(&engine->object, &engine->order) && demanded && !compile_now(run))
        return false;
    engine->compiled = engine->object.module != NULL;
    engine->warming = !engine->compiled;
    return true;
}

static void compile_and_interrupt(void *argument) {
    Run *run = argument;
    if (object_compile(&run->engine->object, &run->engine->order)) {
        run->engine->compiled = true;
        sched_stop(run->sched);
    }
}

void engine_compile_in_background(Run *run) {
    Engine *engine = run->engine;
    if (atomic_exchange(&engine->warming, false))
        engine->has_compiler = thread_start(&engine->compiler, compile_and_interrupt, run);
}

void engine_abandon(Engine *engine) {
    if (engine)
        latch_set(&engine->order.abandon);
}

void engine_finish(Run *run) {
    Engine *engine = run->engine;
    if (!engine)
        return;
    if (engine->has_compiler) {
        engine_abandon(engine);
        thread_join(&engine->compiler);
        engine->has_compiler = false;
    }
    if (engine->routines)
        for (const NativeEntrance *door = engine->object.module->entrances; door->pc; door++)
            engine->code[door->pc].op = run->program->bytecode->code[door->pc].op;
}

void engine_free(Engine *engine) {
    if (!engine)
        return;
    loader_unload(&engine->object.shared);
    latch_close(&engine->order.abandon);
    free(engine->passages);
    free(engine->routines);
    free(engine->code);
    free(engine);
}
