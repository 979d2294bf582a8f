/* Going from the interpreter into native code, and what that code may call. */
#ifndef PEAL_RUNTIME_NATIVE_DOOR_H
#define PEAL_RUNTIME_NATIVE_DOOR_H

#include "runtime/native/engine.h"

enum { MOST_SEGMENTS_CROSSED = 4 };

/* A worker's passage through native code. */
typedef struct {
    Native native; /* first, so that a helper can find the rest */
    struct Core *core;
    Process *process;
    void *token; /* from the observer, if there is one */
    int crossed;
    Word *limits[MOST_SEGMENTS_CROSSED];
} Passage;

void door_init(Passage *passage, struct Core *core);

/* Runs from the door at `pc` until the routine returns or something stops. */
NativeResult door_enter(Passage *passage, Process *process, const Instruction *pc, Slot *frame);

#endif
