/* Lazy processes, after Acar, Charguéraud, Guatto, Rainey and Sieczkowski's heartbeat scheduling.
 *
 * On threads, native code runs the children of a cobegin as plain calls, one after another. All
 * that it keeps of the cobegin is *notes*, on a stack of the worker's: the arguments of each
 * launch, and which child is running. If the children all return, the notes are dropped, and that
 * was all.
 *
 * If native code stops instead, for a block, a fault or the end of the slice, the notes that are
 * left are *promoted* before anything else can look. Each becomes a real cobegin, from the
 * outermost in, so that thieves find the largest work first. Children that have not started get
 * records, and are spawned. The one that is running becomes a lodger (core/cobegin.h), and the
 * innermost such is the process that has stopped. So only native code ever meets a lazy child, and
 * no sibling is kept waiting for longer than a slice. */
#ifndef PEAL_RUNTIME_NATIVE_LAZY_H
#define PEAL_RUNTIME_NATIVE_LAZY_H

#include "runtime/core/run.h"
#include "runtime/native/prelude.h"

/* How many notes a launch of this routine takes. */
static inline int32_t lazy_notes_for(const Program *bytecode, const Routine *routine) {
    int32_t notes = 1 + routine->parameter_slots;
    for (int32_t i = routine->parameter_count;
         routine->kind == ROUTINE_LAUNCHER && i < routine->variable_count; i++)
        notes += bytecode->variables[routine->first_variable + i].length;
    return notes;
}

/* A worker's. */
typedef struct {
    bool has_begun;   /* since native code was entered */
    int64_t withheld; /* from its budget until native code stops, so that it stops soon */
    uint64_t ends;    /* the core's lazy_ends at the last promotion */
    unsigned wariness,
        refusals; /* how many cobegins in a row are not to be lazy, and how many more */
} Laziness;

/* Whether a process that has no lazy child may start some. It may change the worker's budget. */
bool lazy_begin(Laziness *laziness, Core *core, const Process *process);

/* Does what native code does at a COEND, but in other room than that above the parent's frame. */
NativeResult lazy_run_children(Core *core, Native *native, Word *fork, Slot *room, Word budget);

/* For when native code has stopped with notes left. Moves `*process` on to the one that stopped.
 * After a fault it is instead the parent that could not be given its children, at its cobegin. */
Outcome lazy_promote(Laziness *laziness, Core *core, Native *native, Process **process);

#endif
