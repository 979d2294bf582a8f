/* A state as bytes. Two runs that can only go on alike give the same bytes, on any thread: a
 * process is its index among the members, a reference is a region and an offset, and whatever is
 * dead or is only a matter of representation is left out.
 *
 * A process that was woken must have taken its first step, if that is private, before a state is
 * saved. So no state has a select, a timed call or a team that is over but not yet tidied away. */
#ifndef PEAL_VERIFY_STATE_H
#define PEAL_VERIFY_STATE_H

#include "verify/tree.h"

/* Both fail only if memory runs out. The first appends to the bytes. */
bool state_save(Machine *machine, Bytes *bytes);
bool state_load(Machine *machine, const uint8_t *bytes);

#endif
