/* The program's standard input, and whose turn it is to read. input.c has the protocol. */
#ifndef PEAL_RUNTIME_IO_INPUT_H
#define PEAL_RUNTIME_IO_INPUT_H

#include "runtime/io/fetcher.h"

typedef struct Input {
    Scanner scanner;

    /* A read statement has the input to itself, from its first item to its last. */
    _Atomic(Process *) reader;
    int open_statements;     /* more than one if a subscript calls a function that reads */
    _Atomic(Core *) welcome; /* the tenant, until another worker wants the input */

    Mutex mutex;
    Batch queued;
    Core *tenant; /* the worker that has it on lease, or NULL */
    const Process *last_reader;
    int64_t streak; /* of instructions that that one has run under the mutex */
    Fetcher fetcher;
} Input;

/* Its table of operations. A process that waits for the input counts as ready, and has no
 * WaitState: it is in `queued`, or waits for the fetcher, and runs its instruction again when it is
 * woken. */
extern const SyncKind input_kind;

bool input_has_queued(const Input *input, const Waiter *waiter);

/* Between the steps of a seeded run: a number that changes whenever a read takes anything. */
uint64_t input_mark(const Input *input);

/* NULL if memory or descriptors run out. */
Input *input_new(Run *run);
void input_free(Input *input);

/* Gives it all of its bytes before the run, in place of the host's callback. They are not copied.
 */
void input_supply(Input *input, const char *bytes, size_t length);

/* Runs an instruction that takes input. A process that blocks here runs it again when woken. */
Outcome input_read(Core *core, Process *process, const Instruction *read, Slot *frame);

/* The same, if that takes no lock, no wait and no fault. Else it returns false, having changed
 * nothing, and input_read must run the instruction. It leaves the budget alone, and always fails in
 * a run that goes by steps. */
bool input_try(Core *core, Process *process, const Instruction *read, Slot *frame);

/* For the scheduler's catch_up. */
void input_catch_up(Core *core);

/* For a process that ends, perhaps in the middle of a read statement. */
void input_give_up(Core *core, const Process *process);

/* Forgets every process but `survivor`. */
void input_reset(Input *input, const Process *survivor);

/* Any thread may tell the host's callback to stop waiting. input_close also waits until it has. */
void input_abandon(Input *input);
void input_close(Input *input);

#endif
