#include "runtime/native/door.h"

#include <math.h>

#include "runtime/core/observer.h"
#include "runtime/core/stack.h"
#include "runtime/io/input.h"
#include "runtime/io/spelling.h"
#include "runtime/native/service.h"
#include "runtime/native/shortcut.h"
#include "sync/atomic.h"
#include "sync/monitor.h"

enum { MOST_SEGMENTS_CROSSED = 4 };

_Static_assert(MIRRORS(NativeInput, Scanner, bytes) && MIRRORS(NativeInput, Scanner, start) &&
                   MIRRORS(NativeInput, Scanner, end),
               "native code takes bytes itself");
_Static_assert(sizeof(NativeHold) == sizeof(Hold) && MIRRORS(NativeHold, Hold, outer) &&
                   MIRRORS(NativeHold, Hold, next_claim) && MIRRORS(NativeHold, Hold, monitor) &&
                   MIRRORS(NativeHold, Hold, number) && offsetof(Monitor, own.word) == 0,
               "it makes holds, and declares the same bit-fields after these");
_Static_assert(sizeof(NativeMeetings) == sizeof(Meetings) &&
                   MIRRORS(NativeMeetings, Meetings, lines),
               "it notes meetings");
_Static_assert(offsetof(Worker, newer) == offsetof(Worker, next) + sizeof(Word),
               "it asks whether any process has been woken");
_Static_assert(NATIVE_BRIEF == BRIEF, "and marks them");
_Static_assert(MIRRORS(NativeAtomics, Atomics, sequence) &&
                   MIRRORS(NativeAtomics, Atomics, holder) &&
                   MIRRORS(NativeAtomics, Atomics, depth) &&
                   MIRRORS(NativeAtomics, Atomics, overruns) &&
                   offsetof(NativeAtomics, vigils) == offsetof(Atomics, vigils.count) &&
                   offsetof(NativeAtomics, read_capacity) ==
                       offsetof(Atomics, vigils.reads.capacity),
               "it takes the lock of atomic statements");
_Static_assert((int)NATIVE_BYTES_PER_COST == BYTES_PER_COST, "it pays for its own copies too");

static Word *window_from(const Process *process, Slot *frame, int32_t frame_slots) {
    Slot *limit = stack_limit(process, frame);
    return (Word *)(limit - frame - frame_slots > WINDOW_SLOTS ? frame + frame_slots + WINDOW_SLOTS
                                                               : limit);
}

static bool may_cross(const Passage *passage, const Slot *frame, int32_t used, int32_t wanted) {
    return wanted > stack_limit(passage->process, frame) - (frame + used) &&
           passage->crossed < MOST_SEGMENTS_CROSSED;
}

static Slot *cross(Passage *passage, int32_t slots) {
    Slot *first = passage->process->segment->slots;
    passage->crossed++;
    passage->native.floor = (Word *)first;
    passage->native.limit = window_from(passage->process, first, slots);
    return first;
}

static NativeResult come_back(Passage *passage, Word *floor, Word *limit, NativeResult result) {
    if (result.budget != STOPPED) {
        stack_pop_segment(passage->core, passage->process);
        passage->crossed--;
        passage->native.floor = floor;
        passage->native.limit = limit;
    }
    return result;
}

/* Returns the callee's frame in a new segment, or NULL if the interpreter must call it. */
static Slot *push(Passage *passage, const Instruction *call, Slot *caller) {
    int32_t slots = passage->core->run->bytecode->routines[call->b].frame_slots;
    if (!may_cross(passage, caller, call->e, slots) ||
        stack_push_segment(passage->core, passage->process, call, caller) != OUTCOME_DONE)
        return NULL;
    return cross(passage, slots);
}

static NativeResult call_in_segment(Native *native, Word *frame, int index, Word budget) {
    Passage *passage = (Passage *)native;
    const Program *bytecode = passage->core->run->bytecode;
    const Instruction *call = &bytecode->code[index];
    const Routine *routine = &bytecode->routines[call->b];
    Word *floor = native->floor, *limit = native->limit;
    Word *callee = budget > call->cost ? (Word *)push(passage, call, (Slot *)frame) : NULL;
    if (!callee)
        return stop_to_interpret(native, frame, index, budget);
    for (int32_t i = 0; i < routine->parameter_slots; i++)
        callee[HEADER_SLOTS + i] = frame[list_members(bytecode, call->c)[i]];
    return come_back(passage, floor, limit,
                     run_sections(native, callee, routine->entry, budget - call->cost));
}

static NativeResult fork_in_segment(Native *native, Word *frame, int index, Word budget,
                                    Word *notes, int slots) {
    Passage *passage = (Passage *)native;
    const Program *bytecode = passage->core->run->bytecode;
    int32_t used = bytecode->routines[bytecode->sites[index].routine].frame_slots;
    Word *floor = native->floor, *limit = native->limit;
    if (!may_cross(passage, (Slot *)frame, used, slots) ||
        stack_push_room(passage->core, passage->process, (Slot *)frame, slots) != OUTCOME_DONE)
        return stop_to_interpret(native, frame, index, budget);
    Slot *room = cross(passage, slots);
    return come_back(passage, floor, limit,
                     lazy_run_children(passage->core, native, notes, room, budget));
}

static bool go_lazy(Native *native) {
    Passage *passage = (Passage *)native;
    int64_t lent = lend_budget(passage);
    bool may = lazy_begin(&passage->laziness, passage->core, passage->process);
    take_budget_back(passage, lent);
    native->input = &passage->no_input;
    return may;
}

/* Once input_try has succeeded, the scanner is this process's until native code stops. */
static bool serve(Native *native, int index, Word *frame) {
    Passage *passage = (Passage *)native;
    const Run *run = passage->core->run;
    const Instruction *original = &run->program->bytecode->code[index];
    if (native->lazy && takes_input(original))
        return false;
    int64_t lent = lend_budget(passage);
    bool done = service_of(original)(passage->core, passage->process, &run->bytecode->code[index],
                                     (Slot *)frame);
    take_budget_back(passage, lent);
    if (done && takes_input(original))
        native->input = (NativeInput *)&run->input->scanner;
    return done;
}

static bool take_line(NativeInput *input, Byte *string, UWord room) {
    return scan_whole_line((Scanner *)input, (Slot *)string, room);
}

/* Before a store, and after a load. A wait or a signal is only probed here, for the sake of the
 * address of its code: the interpreter then makes it. */
static void announce(Native *native, int index, void *address) {
    const Passage *passage = (Passage *)native;
    Run *run = passage->core->run;
    const Instruction *access = &run->program->bytecode->code[index];
    ActionKind kind = !is_shared_access(access) ? ACTION_PROBE
                      : is_store(access)        ? ACTION_WRITE
                                                : ACTION_READ;
    Step step = passage->core->step;
    step.at = &run->bytecode->code[index];
    step.code = __builtin_return_address(0);
    lock_acquire(&run->step_lock);
    observers_tell(&step, &(Action){kind, &passage->process->waiter, .object = address});
    lock_release(&run->step_lock);
}

static bool claim(Native *native, int purpose, UWord first, UWord last) {
    return claims_take(&((Passage *)native)->claims, first, last, purpose);
}

void door_init(Passage *passage, Core *core, NativeRoutine *const *sections) {
    const Run *run = core->run;
    core->passage = passage;
    passage->core = core;
    passage->worker = core->sync.worker;
    passage->laziness = (Laziness){0};
    passage->no_input = (NativeInput){0};
    passage->scale = run->options.seeded ? 0 : SCALE_ON_THREADS;
    claims_init(&passage->claims, core);
    passage->native = (Native){
        .globals = (Word *)run->globals,
        .common = (Word *)run->sync.common,
        .code = (const char *)run->bytecode->code,
        .literals = (Byte *)run->bytecode->literals,
        .monitor_entries = &core->sync.monitor_entries,
        .lazy_ends = &core->lazy_ends,
        .meetings = (NativeMeetings *)&core->sync.worker->meetings,
        .atomics = (NativeAtomics *)run->sync.atomics,
        .sections = sections,
        .call = call_in_segment,
        .go_lazy = go_lazy,
        .fork = fork_in_segment,
        .woken = (const Word *)&core->sync.worker->next,
        .held = passage->claims.held,
        .claim = claim,
        .serve = serve,
        .take_line = take_line,
        .announce = announce,
        .ln = log,
        .exp = exp,
        .sin = sin,
        .cos = cos,
        .arctan = atan,
    };
    shortcuts_open(passage);
}

/* Returns why native code has stopped, now that the process that stopped is passage->process. After
 * a fault none goes on, even if another's request has come first: that too ends all processes. */
static Word end_laziness(Passage *passage, Word why) {
    Laziness *laziness = &passage->laziness;
    Native *native = &passage->native;
    passage->worker->budget += laziness->withheld;
    laziness->withheld = 0;
    laziness->has_begun = false;
    Outcome outcome = native->lazy
                          ? lazy_promote(laziness, passage->core, native, &passage->process)
                          : OUTCOME_DONE;
    if (outcome != OUTCOME_DONE) {
        run_interrupt(passage->core->run, passage->process, outcome);
        return TO_RUN_ANOTHER;
    }
    stack_drop_spares(passage->core, passage->process, (Slot *)native->frame);
    return why;
}

Word *door_window(const Passage *passage, int32_t index, Slot *frame) {
    const Program *bytecode = passage->core->run->bytecode;
    return window_from(passage->process, frame,
                       bytecode->routines[bytecode->sites[index].routine].frame_slots);
}

NativeResult door_leave(Passage *passage, Slot *frame, NativeResult result) {
    Native *native = &passage->native;
    if (result.budget == STOPPED && result.value == TO_CHANGE_SECTION)
        result = run_sections(native, (Word *)frame, native->pc, native->budget);
    fence_if_unfenced(native);
    if (claims_are_held(&passage->claims))
        claims_drop(&passage->claims,
                    result.budget == STOPPED && result.value == TO_GIVE_UP_THE_WORKER);
    if (result.budget != STOPPED)
        native->frame = (Word *)frame;
    Word left = result.budget == STOPPED ? native->budget : result.budget;
    passage->worker->budget = left >> passage->scale;
    if (passage->laziness.has_begun)
        result.value = end_laziness(passage, result.value);
    return result;
}

NativeResult door_enter_in_step(Passage *passage, Process *process, const Instruction *pc,
                                Slot *frame) {
    Run *run = passage->core->run;
    bool is_watched = run_has_steps_watched(run);
    if (is_watched)
        lock_release(&run->step_lock);
    NativeResult result = door_enter(passage, process, (int32_t)(pc - run->bytecode->code), frame);
    if (is_watched)
        lock_acquire(&run->step_lock);
    return result;
}
