/* The partial-order reduction. A step is *safe* if taking it at once loses nothing: it makes no
 * choice, and commutes with whatever the other processes could do first. */
#ifndef PEAL_STRESS_VERIFY_SAFETY_H
#define PEAL_STRESS_VERIFY_SAFETY_H

#include "stress/verify/conflicts.h"
#include "stress/verify/machine.h"

/* All threads share one. */
typedef struct {
    Conflicts conflicts;
    const VerifyPlan *plan;
    bool *is_linked; /* for each monitor: a process can hold it together with another */
} Safety;

/* The caller frees it either way. */
bool safety_init(Safety *safety, const Program *bytecode, const VerifyPlan *plan,
                 const Places *places);
void safety_free(Safety *safety);

static inline bool step_is_private(const Process *process) {
    return !(opcode_info[process->pc->op].flags & OPFLAG_SWITCH);
}

/* For a process that is ready. It must be asked before every step, since this is where uses are
 * noted. A step that faults is never safe, which shows only when it is tried. */
bool step_is_safe(Safety *safety, const Machine *machine, const Process *process, Place place);

/* Just before any step: keeps up what the process holds. */
void step_note_mutex(Safety *safety, Machine *machine, const Process *process, Place place);

/* Whether a process in a `delay` may be woken at once. */
bool time_out_is_safe(const Safety *safety);

#endif
