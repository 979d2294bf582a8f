/* Which cobegins native code runs lazily: see lazy.h. */
#ifndef PEAL_RUNTIME_NATIVE_FORKS_H
#define PEAL_RUNTIME_NATIVE_FORKS_H

#include "bytecode/bytecode.h"

/* The instructions from a COBEGIN to its DISBAND. */
typedef struct {
    int32_t cobegin, coend;
    int32_t launches;
    int32_t notes;       /* if each launch is made once */
    int32_t frame_slots; /* the most that a child's first frame takes */
    bool repeats;        /* it has a loop */
} ForkShape;

ForkShape fork_shape(const Program *bytecode, int32_t cobegin);

bool fork_can_be_lazy(const Program *bytecode, ForkShape shape);

#endif
