/* A process is one record:
 *
 *     Process | enrolments | identity | list of extents | first frames
 *
 * It has an identity only if the program uses `me` or its kin, and the list only if it has extents.
 * Calls that do not fit in the record go into segments (stack.h). Nothing in either ever moves. */
#ifndef PEAL_RUNTIME_CORE_PROCESS_H
#define PEAL_RUNTIME_CORE_PROCESS_H

#include "runtime/core/program.h"
#include "sync/coroutine.h"

/* One word of a frame. */
typedef union Slot {
    int64_t value;
    double real;
    union Slot *reference;
    unsigned char *bytes;    /* a reference to a char, which may be anywhere in a slot */
    const Instruction *call; /* in a header: the CALL that made the frame. See stack.h */
} Slot;

typedef struct Process {
    const Instruction *pc; /* where it goes on; like `frame`, stale while it runs */
    Slot *frame;
    struct Segment *segment; /* the one that it is in, or else a spare, or NULL */
    struct Cobegin *cobegin; /* that it is building or waiting for */
    Waiter waiter;
} Process;

static inline Process *process_of(const Waiter *waiter) {
    return container_of(waiter, Process, waiter);
}

static inline Process *process_of_task(Task *task) {
    return process_of(waiter_of(task));
}

/* For one that is about to run. An unwatched wake may have left its state as it was. */
static inline Process *process_resumed(Task *task) {
    waiter_of(task)->state = WAIT_NONE;
    return process_of_task(task);
}

static inline bool process_is_main(const Process *process) {
    return process->waiter.team == NULL;
}

static inline Identity *process_identity(const Process *process) {
    return waiter_identity(&process->waiter);
}

static inline struct Extent **process_extents(const PealProgram *program, const Process *process) {
    return (struct Extent **)(process_identity(process) + program->has_identities);
}

static inline Slot *process_first_frame(const PealProgram *program, const Process *process) {
    return (Slot *)(process_extents(program, process) + program->has_extents);
}

static inline char *process_record_end(const Process *process) {
    return (char *)process + process->waiter.record_bytes;
}

/* The instruction that it is blocked in, or else about to run. */
static inline const Instruction *process_instruction(const Process *process) {
    return process->waiter.state == WAIT_NONE ? process->pc : process->pc - 1;
}

#endif
