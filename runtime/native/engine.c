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
    engine->listener = (Listener){run->options.log, run->options.context};
    engine->code = malloc(bytes);
    if (!engine->code || !latch_open(&engine->order.abandon))
        return false;
    engine->bytecode = *shared;
    engine->bytecode.code = memcpy(engine->code, shared->code, bytes);
    run->bytecode = &engine->bytecode;
    return true;
}

static bool make_passages(Run *run) {
    Engine *engine = run->engine;
    if (!engine->passages)
        engine->passages = aligned_alloc(CACHE_LINE, run->options.workers * sizeof(Passage));
    if (engine->passages)
        engine->routines = calloc((size_t)engine->bytecode.code_count, sizeof(NativeRoutine *));
    for (unsigned i = 0; engine->routines && i < run->options.workers; i++)
        door_init(&engine->passages[i], &run->cores[i], engine->routines);
    return engine->routines != NULL;
}

static void open_doors(Engine *engine, NativeObject *object) {
    for (const NativeEntrance *entrance = object->module->entrances; entrance->pc; entrance++) {
        engine->routines[entrance->pc] = entrance->section;
        if (entrance->is_door)
            engine->code[entrance->pc].op = OP_DOOR;
    }
    object->is_open = true;
}

void engine_open_doors_if_ready(Run *run) {
    Engine *engine = run->engine;
    for (int32_t i = 0; engine && i < engine->order.count; i++) {
        NativeObject *object = &engine->order.objects[i];
        if (object->module && !object->is_open && (engine->routines || make_passages(run)))
            open_doors(engine, object);
    }
}

static bool compile_now(Run *run) {
    Engine *engine = run->engine;
    Trouble trouble = {0};
    char *note;
    if (!order_place(&engine->order, &trouble.problem) ||
        !compile_in_foreground(&engine->order, engine->listener, &trouble)) {
        if (!run->cancelled &&
            asprintf(&note, "the native engine is not available: %s\n", trouble.problem.text) >= 0)
            run->message = note;
        return false;
    }
    if (trouble.cache_problem.text[0])
        listener_tell((Listener){run->options.log, run->options.context},
                      "note: there is no cache, so each run compiles afresh: %s\n",
                      trouble.cache_problem.text);
    return true;
}

static bool lacks_a_module(const Order *order) {
    for (int32_t i = 0; i < order->count; i++)
        if (!order->objects[i].module)
            return true;
    return false;
}

static void begin_warming(Run *run) {
    Engine *engine = run->engine;
    Complaint ignored;
    if (!order_place(&engine->order, &ignored) || !lacks_a_module(&engine->order))
        return;
    engine->samplers = aligned_alloc(CACHE_LINE, run->options.workers * sizeof(Sampler));
    for (unsigned i = 0; engine->samplers && i < run->options.workers; i++)
        engine->samplers[i].due = EFFORT_BETWEEN_SAMPLES;
    engine->warming = engine->samplers && heat_init(&engine->heat, &engine->order);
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
    if (run->options.engine == PEAL_ENGINE_NATIVE)
        return compile_now(run);
    begin_warming(run);
    return true;
}

static void compile_what_gets_hot(void *argument) {
    Run *run = argument;
    Engine *engine = run->engine;
    Trouble ignored;
    for (int32_t module; (module = heat_await(&engine->heat)) != ABSENT &&
                         order_prepare(&engine->order, &ignored.problem) &&
                         order_compile(&engine->order, module, &ignored);)
        sched_stop(run->sched);
    engine->warming = false;
}

void engine_take_sample(Run *run, const Worker *worker, const Instruction *pc) {
    Engine *engine = run->engine;
    int64_t effort = sched_effort(worker);
    engine->samplers[core_of(worker) - run->cores].due = effort + EFFORT_BETWEEN_SAMPLES;
    heat_sample(&engine->heat, (int32_t)(pc - engine->code), (uint64_t)effort);
    if (effort > WARM_UP_EFFORT && !engine->is_warm && !atomic_exchange(&engine->is_warm, true))
        engine->has_compiler = thread_start(&engine->compiler, compile_what_gets_hot, run);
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
        heat_wake(&engine->heat);
        thread_join(&engine->compiler);
        engine->has_compiler = false;
    }
    for (int32_t i = 0; engine->routines && i < engine->bytecode.code_count; i++)
        engine->code[i].op = run->program->bytecode->code[i].op;
}

void engine_free(Engine *engine) {
    if (!engine)
        return;
    heat_free(&engine->heat);
    order_free(&engine->order);
    free(engine->samplers);
    free(engine->passages);
    free(engine->routines);
    free(engine->code);
    free(engine);
}
