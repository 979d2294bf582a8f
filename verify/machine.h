/* A run that is driven one step at a time, by the real interpreter and the real primitives, with no
 * scheduler. Each thread of a search has one, and loads state after state into it. */
#ifndef PEAL_VERIFY_MACHINE_H
#define PEAL_VERIFY_MACHINE_H

#include "base/codec.h"
#include "observe/effect.h"
#include "observe/schedule/subject.h"
#include "observe/schedule/timeout.h"
#include "runtime/core/extent.h"
#include "runtime/core/operation.h"
#include "runtime/core/stack.h"
#include "runtime/io/input.h"
#include "verify/layout.h"
#include "verify/pedigree.h"
#include "verify/plan.h"
#include "verify/store.h"

typedef struct {
    Process *process;
    Pedigree pedigree;
    uint32_t innermost; /* of its frames, in the machine's list */
} Member;

typedef struct {
    Slot *slots;
    const Layout *layout;
} LiveFrame;

typedef struct Machine {
    SchedGuide guide;
    Observer observer;
    Run *run;
    Worker *worker;
    Visitor visitor;
    Layouts layouts;
    GapSet gaps;           /* that it has met */
    bool limits_processes; /* as the user asked, so that to pass the limit is an error */

    /* See tree.h. */
    ARRAY(Member) members;
    ARRAY(Waiter *) waiters; /* of those */
    Map numbers;             /* for a waiter, its index in both */
    bool members_are_stale;
    NodeId tree; /* that describes the members, or 0 if that is not known */
    Pedigrees *pedigrees;
    Map known_pedigrees;
    ARRAY(uint64_t) held; /* for each pedigree, its mutexes: see conflicts.h */

    ARRAY(LiveFrame) frames; /* of all members, outermost first; only while a state is coded */
    ARRAY(Extent *) extents; /* of those, in the order of their layouts; likewise */
    Bytes scratch;
    bool keeps_output;
    Bytes written; /* in this step */
    NodeId output; /* the last piece written, which names the one before */

    uint32_t choice;        /* to be taken in the next step */
    uint32_t choices;       /* how many that step had */
    ARRAY(uint32_t) chosen; /* what the choice stood for: an atomic step may make several */
    uint32_t overruns;      /* of that step */
    uint64_t all_overruns;
    bool is_running;         /* the last step did not block, even to be woken at once */
    bool blocked;            /* as an observer sees it: it left its process in a wait, or gone */
    uint64_t rollback;       /* the id of the first since this was zeroed */
    Gauge gauge;             /* for whoever takes the step */
    ARRAY(Process *) active; /* those that steps have woken are added to this */

    /* If set, it is told of each part of an atomic step. */
    void (*see_part)(struct Machine *self, const Operation *part);
} Machine;

/* With no store it can only step. The caller frees it either way. */
bool machine_init(Machine *machine, const Subject *subject, const VerifyPlan *plan,
                  Pedigrees *pedigrees, Store *store);
void machine_free(Machine *machine);

/* Returns OUTCOME_DONE, a fault, REQUEST_EXIT or REQUEST_HALT. A fault has changed nothing, unless
 * the step is atomic. */
Outcome machine_step(Machine *machine, const Operation *operation);
void machine_time_out(Machine *machine, Process *process);

/* The id of what has been written to the machine's scratch bytes, or 0 if memory runs out. */
NodeId machine_intern(Machine *machine, Codec *codec, bool *is_new);
Codec machine_begin_key(Machine *machine, KeyKind kind);

static inline bool machine_is_ready(const Machine *machine, const Process *process) {
    const Input *input = machine->run->input;
    return process->waiter.state == WAIT_NONE &&
           !(input->reader && input_has_queued(input, &process->waiter));
}

/* Its state is then good for nothing but to be loaded over. */
static inline bool machine_has_failed(const Machine *machine) {
    return machine->gaps & (GAP(MEMORY) | GAP(PROCESSES) | GAP(ATOMIC));
}

static inline bool machine_needs(Machine *machine, bool got_memory) {
    if (unlikely(!got_memory) && !machine_has_failed(machine))
        machine->gaps |= GAP(MEMORY);
    return got_memory;
}

#endif
