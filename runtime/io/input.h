/* The program's standard input. */
#ifndef PEAL_RUNTIME_INPUT_H
#define PEAL_RUNTIME_INPUT_H

#include "runtime/outcome.h"
#include "runtime/process.h"

struct Core;

typedef struct {
    pthread_mutex_t mutex;
    char *buffer;
    size_t start, end; /* of what is still unread */
    bool begun, ended;
    bool passed_lone_cr; /* a readln has, perhaps where a line was meant to end */

    /* A read statement has the input to itself, from its first item to its last. */
    Process *reader;
    int open_statements; /* more than one if a subscript calls a function that reads */
    Batch queued;

    pthread_t fetcher;
    pthread_cond_t wanted;
    bool has_fetcher, closing;
    Task *starved; /* the reader, while it waits for the fetcher */
    int abandon;
} Input;

bool input_init(Input *input, bool needed);
void input_free(Input *input);

/* Runs one of the three READ instructions. A process that blocks here runs it again when woken. */
Outcome input_read(struct Core *core, Process *process, const Instruction *read, Slot *frame);

/* For a process that ends, perhaps in the middle of a read statement. */
void input_give_up(struct Core *core, const Process *process);

/* Forgets every process but `survivor`. */
void input_reset(Input *input, const Process *survivor);

/* Any thread may tell the host's callback to stop waiting. input_close also waits until it has. */
void input_abandon(Input *input);
void input_close(Input *input);

#endif
