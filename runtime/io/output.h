/* The program's standard output. */
#ifndef PEAL_RUNTIME_OUTPUT_H
#define PEAL_RUNTIME_OUTPUT_H

#include "runtime/process.h"

enum { OUTPUT_BUFFER_BYTES = 16 << 10 };

typedef struct {
    pthread_mutex_t mutex; /* held while the host's callback runs, which may take long */
    char *buffer;
    size_t length;
    bool failed;
    bool flush_is_timed;
    Timer flush_timer;
} Output;

bool output_init(Output *output);
void output_free(Output *output);

/* Writes the pieces of a WRITE or a HALT, with nothing in between. */
void output_write(PealRun *run, Worker *worker, const Instruction *write, const Slot *frame);
void output_flush(PealRun *run);

#endif
