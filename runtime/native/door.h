/* Going from the interpreter into native code, and what that code may call. */
#ifndef PEAL_RUNTIME_NATIVE_DOOR_H
#define PEAL_RUNTIME_NATIVE_DOOR_H

#include "runtime/core/stack.h"
#include "runtime/native/passage.h"

/* C recursion is bounded by the frames that it may fill in each segment. Beyond them native code
 * stops, which empties the C stack, and goes on from there. */
enum { WINDOW_SLOTS = 1024 };

/* Makes it the core's. */
void door_init(Passage *passage, Core *core, NativeRoutine *const *sections);

/* The rare parts of door_enter. */
Word *door_window(const Passage *passage, int32_t index, Slot *frame);
NativeResult door_leave(Passage *passage, Slot *frame, NativeResult result);

/* Runs from the door at code[index] until the routine returns or something stops. A process that
 * talks comes through here at each switch. */
__attribute__((always_inline)) static inline NativeResult
door_enter(Passage *passage, Process *process, int32_t index, Slot *frame) {
    Native *native = &passage->native;
    Slot *limit = stack_limit(process, frame);
    passage->process = process;
    passage->crossed = 0;
    native->floor = (Word *)frame;
    native->limit =
        likely(limit - frame <= WINDOW_SLOTS) ? (Word *)limit : door_window(passage, index, frame);
    native->input = &passage->no_input;
    native->self = (Word)&process->waiter;
    native->holds = (NativeHold **)&process->waiter.holds;
    NativeResult result = native->sections[index](native, (Word *)frame, index,
                                                  native_budget(passage, passage->worker->budget));
    if (result.budget != STOPPED || result.value == TO_CHANGE_SECTION ||
        claims_are_held(&passage->claims) || passage->laziness.has_begun)
        return door_leave(passage, frame, result);
    fence_if_unfenced(native);
    passage->worker->budget = native->budget >> passage->scale;
    return result;
}

/* The same, under a seed or an observer. */
NativeResult door_enter_in_step(Passage *passage, Process *process, const Instruction *pc,
                                Slot *frame);

#endif
