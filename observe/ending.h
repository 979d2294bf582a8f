/* How a run ended, and what it had written. */
#ifndef PEAL_OBSERVE_ENDING_H
#define PEAL_OBSERVE_ENDING_H

#include "observe/schedule/subject.h"

/* One way in which runs ended. */
typedef struct {
    char *status;
    Text output;     /* perhaps only its start */
    uint64_t length; /* of the whole */
    uint64_t hash;   /* of the whole */
    uint64_t runs;
} Ending;

/* The output in quotes, cut short after `most` bytes. */
void ending_print_output(FILE *out, const Ending *ending, size_t most);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
