#include "runtime/native/layout.h"

#include <stdlib.h>

#include "bytecode/liveness.h"

enum {
    /* Each brings a door, and a stop that stores all that is live. */
    BULK_OF_CALL = 5,
    BULK_OF_LOOP = 12,

    USUAL_BULK = 200,   /* up to which sections and modules are filled */
    LARGEST_BULK = 500, /* of what is kept whole */
    LARGEST_CHOICE = 6000,
    BULK_OF_LOOP_IN_CHOICE = 300,
    MOST_MODULES = 256, /* roughly, since each keeps a file open */
};

static int32_t bulk_of(const Instruction *instruction) {
    return jumps_backward(instruction)        ? BULK_OF_LOOP
           : callee_of(instruction) != ABSENT ? BULK_OF_CALL
                                              : 1;
}

int32_t layout_loop_around(const Layout *layout, int32_t index, int32_t from) {
    int32_t loop = layout->loop_of[from];
    while (loop != ABSENT && layout->bytecode->code[loop].c > index)
        loop = layout->loop_of[loop + 1];
    return loop;
}

static void survey(Layout *layout) {
    const Instruction *code = layout->bytecode->code;
    int32_t count = layout->bytecode->code_count;
    for (int32_t i = 0; i < count; i++)
        layout->bulk_before[i + 1] = layout->bulk_before[i] + bulk_of(&code[i]);
    layout->loop_of[count] = ABSENT;
    for (int32_t i = count - 1; i >= 0; i--)
        layout->loop_of[i] = jumps_backward(&code[i]) ? i : layout_loop_around(layout, i, i + 1);
}

/* The most bulk that one pass through a stretch can run, with one round of each loop. */
static int32_t longest_way(const Layout *layout, int32_t from, int32_t to) {
    int32_t ways[LARGEST_CHOICE], way = 0;
    for (int32_t i = to - 1; i >= from; i--) {
        way = jumps_backward(&layout->bytecode->code[i]) && i + 1 < to ? ways[i + 1 - from] : 0;
        for (int32_t which = 0, next; (next = successor_of(layout->bytecode, i, which)) != ABSENT;
             which++)
            if (next > i && next < to && ways[next - from] > way)
                way = ways[next - from];
        ways[i - from] = way += bulk_of(&layout->bytecode->code[i]);
    }
    return way;
}

/* A wide choice among short arms, such as an interpreter's, may be larger. If it were cut, changing
 * section would take longer than the arm. But not if many arms loop: those should arrive soon. */
static bool fits(const Layout *layout, int32_t from, int32_t to) {
    int64_t bulk = layout_bulk(layout, from, to);
    if (bulk <= LARGEST_BULK)
        return true;
    for (int32_t i = from; i < to && bulk <= LARGEST_CHOICE; i++)
        bulk += jumps_backward(&layout->bytecode->code[i]) ? BULK_OF_LOOP_IN_CHOICE : 0;
    return bulk <= LARGEST_CHOICE && longest_way(layout, from, to) <= USUAL_BULK;
}

/* Where a cobegin ends, if it fits in a section. */
static int32_t end_of_cobegin(const Layout *layout, int32_t from) {
    for (int32_t i = from; layout_bulk(layout, from, i + 1) <= LARGEST_BULK; i++)
        if (layout->bytecode->code[i].op == OP_DISBAND)
            return i + 1;
    return from + 1;
}

/* Where the longest thing ends that starts at code[from] and is to be kept whole. */
static int32_t end_of_whole(const Layout *layout, const Routine *routine, int32_t from) {
    const Instruction *code = layout->bytecode->code;
    if (from == routine->entry && fits(layout, from, routine->end))
        return routine->end;
    int32_t end = from + 1 + (code[from].op == OP_READ_TEXT); /* which may skip the next */
    if (code[from].op == OP_ENTER)
        end = from + 3; /* a brief call has no hold for another section to find */
    if (code[from].op == OP_COBEGIN)
        end = end_of_cobegin(layout, from);
    for (int32_t loop = layout->loop_of[from];
         loop != ABSENT && code[loop].c == from && fits(layout, from, loop + 1);
         loop = layout_loop_around(layout, from, loop + 1))
        end = loop + 1 > end ? loop + 1 : end;
    return end;
}

static int32_t end_of_section(const Layout *layout, const Routine *routine, int32_t from) {
    int32_t to = end_of_whole(layout, routine, from);
    while (to < routine->end) {
        int32_t further = end_of_whole(layout, routine, to);
        if (layout_bulk(layout, from, further) > USUAL_BULK)
            break;
        to = further;
    }
    return to;
}

static bool add_section(Layout *layout, int32_t from, int32_t to) {
    int32_t number = (int32_t)layout->sections.count;
    int64_t bulk = layout_bulk(layout, from, to);
    int64_t room = USUAL_BULK + layout_whole(layout).bulk / MOST_MODULES;
    size_t count = layout->modules.count;
    if ((count == 0 || layout->modules.items[count - 1].bulk + bulk > room) &&
        !ARRAY_PUSH(&layout->modules, (Module){.first = number}))
        return false;
    Module *module = &layout->modules.items[layout->modules.count - 1];
    module->end = number + 1;
    module->bulk += bulk;
    for (int32_t i = from; i < to; i++)
        layout->section_of[i] = number;
    return ARRAY_PUSH(&layout->sections, (Section){from, to, (int32_t)layout->modules.count - 1});
}

static bool cut(Layout *layout, const Routine *routine) {
    for (int32_t from = routine->entry, to; from < routine->end; from = to)
        if (!add_section(layout, from, to = end_of_section(layout, routine, from)))
            return false;
    return true;
}

bool layout_make(Layout *layout, const Program *bytecode) {
    size_t count = (size_t)bytecode->code_count + 1;
    *layout = (Layout){.bytecode = bytecode,
                       .bulk_before = calloc(count, sizeof *layout->bulk_before),
                       .section_of = calloc(count, sizeof *layout->section_of),
                       .loop_of = calloc(count, sizeof *layout->loop_of)};
    if (!layout->bulk_before || !layout->section_of || !layout->loop_of)
        return false;
    survey(layout);
    for (int32_t i = 0; i < bytecode->routine_count; i++)
        if (!cut(layout, &bytecode->routines[i]))
            return false;
    return true;
}

void layout_free(Layout *layout) {
    free(layout->sections.items);
    free(layout->modules.items);
    free(layout->bulk_before);
    free(layout->section_of);
    free(layout->loop_of);
}
