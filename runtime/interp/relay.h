/* Running processes that talk, on threads, with no interpreter between them. */
#ifndef PEAL_RUNTIME_INTERP_RELAY_H
#define PEAL_RUNTIME_INTERP_RELAY_H

#include "runtime/native/passage.h"

/* Like door_enter. But where native code stops at one of the usual ways to block, this makes that
 * operation, and goes on with whichever process is next. Afterwards the passage says which process
 * the result is about, and in which frame. */
NativeResult relay_run(Passage *passage, Process *process, const Instruction *pc, Slot *frame);

#endif
