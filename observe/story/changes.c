#include "observe/story/changes.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/report/describe.h"

enum { CHANGES_NAMED = 6 };

typedef struct {
    FILE *out;
    const Run *run;
    const Process *process;
    const char *lead;
    size_t count;
} Lister;

static size_t main_slots(const Run *run) {
    return (size_t)run->bytecode->routines[MAIN_ROUTINE].frame_slots;
}

bool changes_before(Changes *changes, const Run *run, const Process *process) {
    changes->innermost = frame_innermost(run, process);
    size_t own = (size_t)changes->innermost.routine->frame_slots;
    if (!ARRAY_RESERVE(&changes->before, main_slots(run) + own))
        return false;
    memcpy(changes->before.items, run->globals, main_slots(run) * sizeof(Slot));
    memcpy(changes->before.items + main_slots(run), process->frame, own * sizeof(Slot));
    return true;
}

void changes_expect(Changes *changes, const Run *run, const Slot *variable, int64_t value) {
    ptrdiff_t global = INDEX_IN(run->globals, main_slots(run), variable);
    ptrdiff_t own =
        INDEX_IN(changes->innermost.slots, changes->innermost.routine->frame_slots, variable);
    if (global >= 0)
        changes->before.items[global].value = value;
    else if (own >= 0)
        changes->before.items[main_slots(run) + (size_t)own].value = value;
}

static void list_frame(Lister *lister, const Routine *routine, const Slot *old, const Slot *now) {
    const Variable *first = &lister->run->bytecode->variables[routine->first_variable];
    for (const Variable *variable = first; variable < first + routine->variable_count; variable++) {
        if (!variable_is_data(variable))
            continue;
        for (int32_t slot = variable->slot; slot < variable->slot + variable->length; slot++) {
            if (old[slot].value == now[slot].value || ++lister->count > CHANGES_NAMED)
                continue;
            fputs(lister->count == 1 ? lister->lead : ", ", lister->out);
            describe_address(lister->out, lister->run, lister->process, &now[slot]);
            fprintf(lister->out, " = %" PRId64, now[slot].value);
        }
    }
}

/* At its start a frame holds whatever the last call left there. */
static bool own_frame_compares(const Changes *changes, const Run *run, const Process *process) {
    Frame old = changes->innermost;
    if (old.slots == run->globals || process->waiter.state == WAIT_FINISHED ||
        old.at == &run->bytecode->code[old.routine->entry])
        return false;
    Frame now = frame_innermost(run, process);
    return now.slots == old.slots && now.routine == old.routine;
}

void changes_print(FILE *out, const Changes *changes, const Run *run, const Process *process,
                   const char *lead) {
    Lister lister = {out, run, process, lead, 0};
    list_frame(&lister, &run->bytecode->routines[MAIN_ROUTINE], changes->before.items,
               run->globals);
    if (own_frame_compares(changes, run, process))
        list_frame(&lister, changes->innermost.routine, changes->before.items + main_slots(run),
                   process->frame);
    if (lister.count > CHANGES_NAMED)
        fprintf(out, " and %zu more", lister.count - CHANGES_NAMED);
}

void changes_free(Changes *changes) {
    free(changes->before.items);
}
