/* How a program is divided for the C compiler, whose time grows much faster than a function does.
 *
 * A *section* is a stretch of one routine that is printed as one function. Most routines are one
 * section. A long one is cut, but never inside a loop nest or a cobegin that would fit in one.
 * A *module* is a run of sections that are compiled, cached and loaded together.
 *
 * It all follows from the bytecode alone, so a module's number means the same in every run. */
#ifndef PEAL_RUNTIME_NATIVE_LAYOUT_H
#define PEAL_RUNTIME_NATIVE_LAYOUT_H

#include "base/array.h"
#include "bytecode/bytecode.h"

typedef struct {
    int32_t from, to; /* code[from] to code[to - 1] */
    int32_t module;
} Section;

typedef struct {
    int32_t first, end; /* of its sections */
    int64_t bulk;
} Module;

typedef struct {
    const Program *bytecode;
    ARRAY(Section) sections;
    ARRAY(Module) modules;

    /* For each instruction: */
    int64_t *bulk_before;
    int32_t *section_of;
    int32_t *loop_of; /* the backward jump of the innermost loop that it is in, or ABSENT */
} Layout;

/* The first fails if memory runs out. The second follows it in any case. */
bool layout_make(Layout *layout, const Program *bytecode);
void layout_free(Layout *layout);

/* What a stretch of code costs the C compiler, in plain instructions. */
static inline int64_t layout_bulk(const Layout *layout, int32_t from, int32_t to) {
    return layout->bulk_before[to] - layout->bulk_before[from];
}

/* All the sections, as if they were one module. */
static inline Module layout_whole(const Layout *layout) {
    return (Module){0, (int32_t)layout->sections.count,
                    layout->bulk_before[layout->bytecode->code_count]};
}

static inline int32_t layout_module_of(const Layout *layout, int32_t index) {
    return layout->sections.items[layout->section_of[index]].module;
}

/* The innermost loop around code[index], of those that end at code[from] or later; or ABSENT. */
int32_t layout_loop_around(const Layout *layout, int32_t index, int32_t from);

/* The routine that an instruction calls or launches, or ABSENT. */
static inline int32_t callee_of(const Instruction *instruction) {
    return opcode_info[instruction->op].roles[1] == ROLE_ROUTINE ? instruction->b : ABSENT;
}

#endif
