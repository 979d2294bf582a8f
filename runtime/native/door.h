/* Going from the interpreter into native code, and what that code may call. */
#ifndef PEAL_RUNTIME_NATIVE_DOOR_H
#define PEAL_RUNTIME_NATIVE_DOOR_H

#include "runtime/native/claims.h"
#include "runtime/native/lazy.h"

enum { MOST_SEGMENTS_CROSSED = 4 };

/* A worker's passage through native code. */
typedef struct Passage {
    _Alignas(CACHE_LINE) Native native; /* first, so that a helper can find the rest */
    Core *core;
    bool scaled;      /* its budget is a multiple of the worker's */
    Process *process; /* after a stop, it may be a descendant of the one that came in */
    Laziness laziness;
    int crossed;
    Claims claims;
} Passage;

/* Makes it the core's. */
void door_init(Passage *passage, Core *core, NativeRoutine *const *sections);

/* Runs from the door at `pc` until the routine returns or something stops. */
NativeResult door_enter(Passage *passage, Process *process, const Instruction *pc, Slot *frame);

#endif
