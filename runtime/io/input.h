/* The program's standard input. */
#ifndef PEAL_RUNTIME_IO_INPUT_H
#define PEAL_RUNTIME_IO_INPUT_H

#include "base/os/latch.h"
#include "runtime/core/run.h"

typedef struct Input {
    Mutex mutex;
    char *buffer;
    size_t start, end; /* of what is still unread */
    bool begun, ended;
    bool passed_lone_cr; /* a readln has, perhaps where a line was meant to end */

    /* A read statement has the input to itself, from its first item to its last. */
    Process *reader;
    int open_statements; /* more than one if a subscript calls a function that reads */
    Batch queued;

    Thread fetcher;
    CondVar wanted;
    bool has_fetcher, closing;
    Task *starved; /* the reader, while it waits for the fetcher */
    Latch abandon;
} Input;

/* Its table of operations. A process that waits for the input counts as ready, and has no
 * WaitState: it is in `queued`, or is `starved`, and runs its instruction again when it is woken.
 */
extern const SyncKind input_kind;

bool input_has_queued(const Input *input, const Waiter *waiter);

/* NULL if memory or descriptors run out. */
Input *input_new(bool needed);
void input_free(Input *input);

/* Runs one of the three READ instructions. A process that blocks here runs it again when woken. */
Outcome input_read(Core *core, Process *process, const Instruction *read, Slot *frame);

/* The same, for native code, if that takes no wait and wakes nobody. Else it returns false, having
 * changed nothing, and the interpreter must run the instruction. It leaves the budget alone, and
 * always fails in a run that goes by steps. */
bool input_try(Core *core, Process *process, const Instruction *read, Slot *frame);

/* For a process that ends, perhaps in the middle of a read statement. */
void input_give_up(Core *core, const Process *process);

/* Forgets every process but `survivor`. */
void input_reset(Input *input, const Process *survivor);

/* Any thread may tell the host's callback to stop waiting. input_close also waits until it has. */
void input_abandon(Input *input);
void input_close(Input *input);

#endif
