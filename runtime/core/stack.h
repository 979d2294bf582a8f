/* A process's frames: those in its record, and then a chain of ever larger segments.
 *
 * A frame's header is the CALL that made it, whose operand e leads back to the caller's frame. An
 * odd header marks a frame with no caller beneath it: the first of a segment, or the first of the
 * process, where the rest of the word is the routine's number. */
#ifndef PEAL_RUNTIME_CORE_STACK_H
#define PEAL_RUNTIME_CORE_STACK_H

#include "runtime/core/run.h"

enum {
    HEADER_OF_SEGMENT = -1,
    STACK_LIMIT = 256 << 20,     /* in bytes, for one process */
    DEEP_STACKS_LIMIT = 1 << 30, /* for the deep stacks of all processes together */
};

typedef struct Segment {
    struct Segment *below, *above;
    const Instruction *call; /* that made its first frame, */
    Slot *caller;            /* from this one */
    size_t bytes, bytes_below;
    Slot slots[];
} Segment;

static inline bool frame_is_bottom(const Slot *frame) {
    return frame[0].value & 1;
}

static inline int64_t header_of_process(int32_t routine) {
    return (int64_t)routine * 2 + 1;
}

static inline bool frame_is_in_record(const Process *process, const Slot *frame) {
    return (uintptr_t)frame - (uintptr_t)process < process->waiter.record_bytes;
}

/* Whether it is in the record, or in a segment that is in use. */
bool stack_holds(const Process *process, const void *address);

/* Where the room ends that holds `frame`, the process's innermost. */
static inline Slot *stack_limit(const Process *process, const Slot *frame) {
    if (frame_is_in_record(process, frame))
        return (Slot *)process_record_end(process);
    return (Slot *)((char *)process->segment + process->segment->bytes);
}

/* Moves on to a segment with room for the call. Its first frame is then the callee's. */
Outcome stack_push_segment(Core *core, Process *process, const Instruction *call, Slot *caller);

/* The same for so many slots that are no frame of this process, but may be lent. */
Outcome stack_push_room(Core *core, Process *process, const Slot *frame, int32_t slots);

/* For a parent that stands at its `frame`, and a child whose record starts further up its stack.
 * The rest of that room becomes the child's record, and the segments above it become the child's
 * own. */
void stack_lend(Core *core, Process *parent, Process *lodger);

/* Makes spares of the segments above the one that holds `frame`. */
void stack_go_back_to(Process *process, const Slot *frame);

/* Frees those above `frame`, its innermost. What lazy children have used must go with them, or each
 * of a million parents would keep some kilobytes. */
void stack_drop_spares(Core *core, Process *process, const Slot *frame);

/* Returns the segment that it has left, which stays as a spare. */
const Segment *stack_pop_segment(Core *core, Process *process);

/* Frees the whole chain that `segment` is in. */
void stack_free(Core *core, Segment *segment);

/* A walk over the frames of a process that is not running, from the innermost out. */
typedef struct {
    Slot *slots; /* NULL past the last */
    const Instruction *at;
    const Routine *routine;
    const Segment *segment;
} Frame;

Frame frame_innermost(const Run *run, const Process *process);
Frame frame_caller(const Run *run, Frame frame);

/* The process's frame that the address is in. Its slots are NULL if there is none. */
Frame frame_holding(const Run *run, const Process *process, const void *address);

/* All but its `at`, so it is safe while workers run. */
static inline Frame frame_of_globals(const Run *run) {
    return (Frame){run->globals, .routine = &run->bytecode->routines[MAIN_ROUTINE]};
}

/* The variable whose slots cover an address, or NULL. */
const Variable *frame_variable_at(const Program *bytecode, Frame frame, const void *address);

/* Where a process that is not running goes on, or is blocked. */
static inline const Site *process_site(const Run *run, const Process *process) {
    return site_of(run->bytecode, frame_innermost(run, process).at);
}

/* The routine that the process was started in. */
const Routine *process_routine(const Run *run, const Process *process);

#endif
