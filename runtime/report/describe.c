#include "runtime/report/describe.h"

#include <inttypes.h>
#include <string.h>

#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "sync/condition.h"
#include "sync/synchroniser.h"

void describe_routine(FILE *out, const Program *bytecode, const Routine *routine) {
    if (routine->kind == ROUTINE_MAIN)
        fputs("the main program", out);
    else if (routine->kind == ROUTINE_MONITOR_BODY)
        fprintf(out, "the body of %s", bytecode->monitors[routine->monitor].name);
    else if (routine->monitor != ABSENT)
        fprintf(out, "%s.%s", bytecode->monitors[routine->monitor].name, routine->name);
    else
        fputs(routine->name, out);
}

void describe_process(FILE *out, const Run *run, const Process *process) {
    const Routine *routine = process_routine(run, process);
    const Slot *frame = process_first_frame(run->program, process);
    bool listed = false;
    describe_routine(out, run->bytecode, routine);
    for (int32_t i = 0; i < routine->parameter_count; i++) {
        const Variable *parameter = &run->bytecode->variables[routine->first_variable + i];
        if (parameter->kind == VARIABLE_LINK)
            continue;
        fputs(listed ? ", " : "(", out);
        listed = true;
        if (parameter->kind == VARIABLE_VALUE)
            fprintf(out, "%" PRId64, frame[parameter->slot].value);
        else
            describe_address(out, run, process, frame[parameter->slot].reference);
    }
    fputs(listed ? ")" : "", out);
}

static bool describe_in_frame(FILE *out, const Program *bytecode, const Routine *routine,
                              const Slot *frame, const void *address) {
    uintptr_t slot = ((uintptr_t)address - (uintptr_t)frame) / sizeof(Slot);
    for (int32_t i = 0; slot < (uintptr_t)routine->frame_slots && i < routine->variable_count;
         i++) {
        const Variable *variable = &bytecode->variables[routine->first_variable + i];
        int64_t offset = (int64_t)slot - variable->slot;
        if (offset < 0 || offset >= variable->length)
            continue;
        if (variable->monitor != ABSENT)
            fprintf(out, "%s.", bytecode->monitors[variable->monitor].name);
        fputs(variable->name, out);
        if (variable->kind == VARIABLE_VALUE && variable->type->kind == TYPE_ARRAY)
            fprintf(out, "[%" PRId64 "]",
                    variable->type->low + offset * SLOT_BYTES / variable->type->stride);
        return true;
    }
    return false;
}

bool describe_global(FILE *out, const Run *run, const void *address) {
    return describe_in_frame(out, run->bytecode, &run->bytecode->routines[MAIN_ROUTINE],
                             run->globals, address);
}

void describe_address(FILE *out, const Run *run, const Process *process, const void *address) {
    if (describe_global(out, run, address))
        return;
    const Process *owner = owner_nearby(process, address);
    Frame frame = owner ? frame_holding(run, owner, address) : (Frame){.slots = NULL};
    if (!frame.slots || !describe_in_frame(out, run->bytecode, frame.routine, frame.slots, address))
        fputs("a variable of another process", out);
}

const ConditionInfo *describe_condition(FILE *out, const Program *bytecode, ptrdiff_t number) {
    const ConditionInfo *info = condition_info(bytecode, number);
    fprintf(out, "%s.%s", bytecode->monitors[info->monitor].name, info->name);
    return info;
}

void describe_object(FILE *out, const Run *run, const Process *process, const void *object) {
    const Program *bytecode = run->bytecode;
    const Sync *sync = &run->sync;
    ptrdiff_t number;
    if ((number = INDEX_IN(sync->monitors, sync->plan.monitor_count, object)) >= 0) {
        fputs(bytecode->monitors[number].name, out);
    } else if ((number = INDEX_IN(sync->conditions, sync->plan.condition_count, object)) >= 0) {
        const ConditionInfo *info = describe_condition(out, bytecode, number);
        if (info->type)
            fprintf(out, "[%" PRId64 "]", info->type->low + (number - info->first));
    } else if ((number = INDEX_IN(sync->entries, sync->plan.entry_count, object)) >= 0) {
        const EntryInfo *entry = &bytecode->entries[number];
        fprintf(out, "%s.%s", bytecode->synchronisers[entry->synchroniser].name, entry->name);
    } else {
        describe_address(out, run, process, object);
    }
}
