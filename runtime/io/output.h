/* The program's standard output. */
#ifndef PEAL_RUNTIME_IO_OUTPUT_H
#define PEAL_RUNTIME_IO_OUTPUT_H

#include "runtime/core/run.h"

enum { OUTPUT_BUFFER_BYTES = 16 << 10 };

typedef struct Output {
    Mutex mutex; /* held while the host's callback runs, which may take long */
    size_t length;
    bool failed;
    bool flush_is_timed;
    Timer flush_timer;
    char buffer[OUTPUT_BUFFER_BYTES];
} Output;

/* NULL if memory runs out. */
Output *output_new(void);
void output_free(Output *output);

/* Writes the pieces of a WRITE or a HALT, with nothing in between. */
void output_write(Core *core, Process *process, const Instruction *write, const Slot *frame);
void output_flush(PealRun *run);

#endif
