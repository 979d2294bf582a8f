#include "observe/story/changes.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/core/owner.h"
#include "runtime/report/describe.h"
#include "runtime/report/value.h"

enum { CHANGES_NAMED = 6 };

typedef struct Copy {
    const Slot *of;
    size_t slots;
    size_t at; /* in `before` */
} Copy;

typedef struct {
    FILE *out;
    const Changes *changes;
    const Run *run;
    const char *lead;
    const Variable *variable; /* in hand */
    size_t count;
} Lister;

static bool add_copy(Changes *changes, const Slot *of, size_t slots) {
    size_t at = changes->before.count;
    if (!ARRAY_RESERVE(&changes->before, at + slots) ||
        !ARRAY_PUSH(&changes->copies, (Copy){of, slots, at}))
        return false;
    memcpy(changes->before.items + at, of, slots * sizeof(Slot));
    changes->before.count += slots;
    return true;
}

static bool copy_frame(Changes *changes, Frame frame) {
    return add_copy(changes, frame.slots, (size_t)frame.routine->frame_slots);
}

/* The innermost frame comes first, since it may overlap the end of the main one. */
bool changes_before(Changes *changes, const Run *run, const Process *process) {
    changes->copies.count = changes->before.count = 0;
    changes->innermost = frame_innermost(run, process);
    bool copied =
        copy_frame(changes, changes->innermost) && copy_frame(changes, frame_of_globals(run));
    for (const Extent *extent = extents_of(run->program, process);
         copied && extent && extent->frame == process->frame; extent = extent->next)
        copied = add_copy(changes, extent->slots, extent->bytes / sizeof(Slot));
    return copied;
}

/* What so many bytes were before, or NULL if they were not all copied. */
static unsigned char *old_bytes(const Changes *changes, const void *first, size_t count) {
    ARRAY_EACH (copy, &changes->copies) {
        size_t offset = (uintptr_t)first - (uintptr_t)copy->of, room = copy->slots * sizeof(Slot);
        if (offset < room && count <= room - offset)
            return (unsigned char *)&changes->before.items[copy->at] + offset;
    }
    return NULL;
}

void changes_expect(Changes *changes, const Run *run, const Process *process, const void *scalar,
                    int64_t value) {
    size_t bytes = scalar_bytes(scalar_type_at(run, process, scalar));
    unsigned char *old = old_bytes(changes, scalar, bytes);
    if (old)
        memcpy(old, &value, bytes);
}

static void list_change(Lister *lister, const Part *part) {
    if (++lister->count > CHANGES_NAMED)
        return;
    fputs(lister->count == 1 ? lister->lead : ", ", lister->out);
    describe_part_of(lister->out, lister->run->bytecode, lister->variable, part);
    fputs(" = ", lister->out);
    describe_part(lister->out, part, DETAIL_IN_MESSAGE);
}

/* A string counts as one change. */
static void list_part(Lister *lister, const Part *whole, const unsigned char *old) {
    if ((type_is_object(whole->type) && whole->type->kind != TYPE_MONITOR) ||
        memcmp(old, whole->start, part_bytes(whole)) == 0)
        return;
    if (type_is_scalar(whole->type) || whole->type->kind == TYPE_STRING) {
        list_change(lister, whole);
        return;
    }
    for (int64_t i = 0; i < part_count(whole); i++) {
        Part part = part_in(whole, i);
        list_part(lister, &part, old + (part.start - whole->start));
    }
}

static bool holds_own_value(const Run *run, const Process *process, Frame frame,
                            const Variable *variable) {
    if (!*variable->name ||
        (frame.at && !code_range_has(variable->scope, (int32_t)(frame.at - run->bytecode->code))))
        return false;
    return variable->kind == VARIABLE_VALUE ||
           extent_of_variable(run->program, process, frame.slots, variable);
}

static void list_frame(Lister *lister, const Process *process, Frame frame) {
    const Variable *first = &lister->run->bytecode->variables[frame.routine->first_variable];
    for (const Variable *variable = first; variable < first + frame.routine->variable_count;
         variable++) {
        if (!holds_own_value(lister->run, process, frame, variable))
            continue;
        Part whole = part_at(variable->type, &frame.slots[variable->slot]);
        const unsigned char *old = old_bytes(lister->changes, whole.start, part_bytes(&whole));
        lister->variable = variable;
        if (old)
            list_part(lister, &whole, old);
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
    Lister lister = {out, changes, run, .lead = lead};
    list_frame(&lister, run->main, frame_of_globals(run));
    if (own_frame_compares(changes, run, process))
        list_frame(&lister, process, frame_innermost(run, process));
    if (lister.count > CHANGES_NAMED)
        fprintf(out, " and %zu more", lister.count - CHANGES_NAMED);
}

void changes_free(Changes *changes) {
    free(changes->copies.items);
    free(changes->before.items);
}
