/* The partial-order reduction. A step is *safe* if taking it at once loses nothing: it makes no
 * choice, and commutes with whatever the other processes could do first. */
#ifndef PEAL_VERIFY_SAFETY_H
#define PEAL_VERIFY_SAFETY_H

#include "verify/conflicts.h"
#include "verify/machine.h"

/* All threads share one. */
typedef struct {
    Conflicts conflicts;
    bool
        rewrites_locals; /* a backup or a restore may write the variables of a monitor in a frame */
    const VerifyPlan *plan;
} Safety;

/* The caller frees it either way. */
bool safety_init(Safety *safety, const PealProgram *program, const VerifyPlan *plan,
                 const Pedigrees *pedigrees);
void safety_free(Safety *safety);

static inline bool step_is_private(const Process *process) {
    return !is_switch_point(process->pc);
}

/* For a process that is ready. It must be asked before every step, and every part of one, since
 * this is where uses are noted. A step that faults is never safe, which shows only when it is
 * tried. */
bool step_is_safe(Safety *safety, const Machine *machine, const Operation *operation,
                  Pedigree pedigree);

/* Just before any step: keeps up what the process holds. */
void step_note_mutex(Safety *safety, Machine *machine, const Operation *operation,
                     Pedigree pedigree);

/* Whether a process in a `delay` may be woken at once. */
bool time_out_is_safe(const Safety *safety);

#endif
