/* Making and ending processes. The records of a cobegin's processes lie side by side in its chunks
 * until coend, so all the processes of a run form a tree that needs no lock to build or to walk.
 *
 * One member may be a *lodger*, which began as a call (runtime/native/lazy.h). Its record lies
 * around the frames that it had by then, in room of the parent's that the parent cannot use until
 * coend. */
#ifndef PEAL_RUNTIME_CORE_COBEGIN_H
#define PEAL_RUNTIME_CORE_COBEGIN_H

#include "runtime/core/run.h"
#include "sync/team.h"

enum { LARGEST_CHUNK = HUGE_PAGE };

typedef struct Chunk {
    struct Chunk *next;
    char *end_of_records;
    size_t bytes; /* from the start of this header */
} Chunk;

typedef struct Cobegin {
    Team team;
    struct Cobegin *outer; /* of the same parent, whose arguments it is still evaluating */
    Process *lodger;       /* or NULL */
    Chunk *last;
    Chunk *walked; /* where a walk has got to */
    Chunk first;
} Cobegin;

/* A roomy record shares no cache line, and has more space for calls. */
uint32_t cobegin_record_bytes(const PealProgram *program, const Instruction *launch, bool roomy);

Outcome cobegin_open(Core *core, Process *parent, const Instruction *cobegin);
Outcome cobegin_launch(Core *core, Process *parent, const Instruction *launch, const Slot *frame);
Outcome cobegin_start(Core *core, Process *parent);

/* For a launch with no priority and no enrolment, whose arguments are at hand. A lodger comes
 * before the other members. It has `first_frame` already, and is running: cobegin_start leaves it
 * to the caller. */
Outcome cobegin_add(Core *core, Process *parent, const Instruction *launch, const Slot *arguments);
Outcome cobegin_lodge(Core *core, Process *parent, const Instruction *launch, const Slot *arguments,
                      Slot *first_frame);

/* Fills in the parameters of a process's first frame, and a launcher's copies of them. */
void cobegin_pass_arguments(const Program *bytecode, const Routine *routine, const Slot *arguments,
                            Slot *frame);

/* For rebuilding a tree of processes. A member that is loaded has the shape of the one that was
 * saved, and stands at the start of its routine with nothing filled in. NULL if memory runs out. */
Outcome cobegin_open_with_room(Core *core, Process *parent, size_t record_bytes);
void cobegin_save_member(const Run *run, Codec *codec, const Process *member);
Process *cobegin_load_member(Core *core, Codec *codec, Process *parent);

/* The member after `member`, or the first if that is NULL, finished or not. */
Process *cobegin_record_after(Cobegin *cobegin, const Process *member);

/* Frees the parent's innermost cobegin, whose processes have all ended. */
void cobegin_close(Core *core, Process *parent);

/* The same, whatever they and their descendants are doing. None of them may run again. */
void cobegin_destroy(Core *core, Process *parent);

/* That it is a server of, or NULL. */
struct Synchroniser *process_synchroniser(const Run *run, const Process *process);

bool process_make_main(Run *run);
void process_free_main(Run *run);
Outcome process_end(Core *core, Process *process);

/* While no worker runs: the next live process in the tree, starting from the main program. One walk
 * must be over before another starts. */
Process *process_after(const Process *process);

/* Such a walk over those that an END or a STOP puts an end to. It starts from NULL. */
Process *process_ended_by(const Action *action, const Process *previous);

#endif
