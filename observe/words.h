/* A step in the program's own words, for stories and traces alike. */
#ifndef PEAL_OBSERVE_WORDS_H
#define PEAL_OBSERVE_WORDS_H

#include "runtime/core/observer.h"

#define ACTIONS_WITH_WORDS                                                                         \
    (ACTION(STEP) | ACTION(PART) | ACTION(DRAW) | ACTION(OUTPUT) | ACTION(SEND) |                  \
     ACTION(RECEIVE) | ACTION(STEPPED))

/* Adds to the words for a step, which have `out` to themselves: "reads Count (0)". It adds nothing
 * for other actions than those, nor for a step that no other process could notice. */
void words_add(FILE *out, const Step *step, const Action *action);

/* "Add #2": two processes may have the same routine and arguments. */
void words_for_process(FILE *out, const Run *run, const Process *process, uint32_t number);

#endif
