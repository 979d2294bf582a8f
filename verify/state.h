/* A state as bytes. Two runs that can only go on alike give the same bytes, on any thread: a
 * process is its index among the members, a reference is a frame and an offset, and whatever is
 * dead or is only a matter of representation is left out.
 *
 * A process that was woken must have taken its first step, if that is private, before a state is
 * saved. So no state has a select, a timed call or a team that is over but not yet tidied away. */
#ifndef PEAL_STRESS_VERIFY_STATE_H
#define PEAL_STRESS_VERIFY_STATE_H

#include "stress/verify/tree.h"

/* Both fail only if memory runs out. The first appends to the bytes. */
bool state_save(Machine *machine, Bytes *bytes);
bool state_load(Machine *machine, const uint8_t *bytes);

/* The rest is between state.c and queues.c, which does who waits for what. */
void queues_empty(Machine *machine);
void queues_code(Machine *machine, Codec *codec);

/* It may be NULL. */
static inline Waiter *code_waiter(const Machine *machine, Codec *codec, const Waiter *waiter) {
    bool writes_one = !codec->loading && waiter;
    uint64_t number =
        code_number(codec, writes_one ? tree_index(machine, process_of(waiter)) + 1 : 0);
    return number ? &machine->members.items[number - 1].process->waiter : NULL;
}

#endif
