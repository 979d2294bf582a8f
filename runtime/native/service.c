#include "runtime/native/service.h"

#include "runtime/core/extent.h"
#include "runtime/core/guard.h"
#include "runtime/io/input.h"
#include "runtime/io/text.h"

static bool charge(Core *core, int64_t cost) {
    if (cost == TEXT_TOO_LONG)
        return false;
    sched_charge(core->sync.worker, cost);
    return true;
}

#define TEXT_SERVICE(name)                                                                         \
    static bool name(Core *core, Process *process, const Instruction *is, Slot *frame) {           \
        (void)process;                                                                             \
        return charge(core, text_##name(core->run->bytecode, is, frame));                          \
    }
TEXT_SERVICE(format)
TEXT_SERVICE(measure)
TEXT_SERVICE(compare)
TEXT_SERVICE(find)

static bool allocate(Core *core, Process *process, const Instruction *is, Slot *frame) {
    return extent_allocate_for(core, process, is, frame) == OUTCOME_DONE;
}

static bool release(Core *core, Process *process, const Instruction *is, Slot *frame) {
    (void)is;
    extents_release(core, process, frame);
    return true;
}

static bool guard(Core *core, Process *process, const Instruction *is, Slot *frame) {
    return guard_perform(core, process, is, frame) == OUTCOME_DONE;
}

Service *service_of(const Instruction *instruction) {
    static Service *const services[OP_COUNT] = {
        [OP_FORMAT] = format, [OP_MEASURE] = measure,   [OP_COMPARE] = compare,
        [OP_FIND] = find,     [OP_ALLOCATE] = allocate, [OP_RELEASE] = release,
    };
    if (instruction->op >= OP_GET_GUARDED && instruction->op <= OP_ATOMIC_END)
        return is_update(instruction) && !is_guarded(instruction) ? NULL : guard;
    return takes_input(instruction) ? input_try : services[instruction->op];
}
