#include "runtime/core/owner.h"

#include "runtime/core/cobegin.h"
#include "runtime/core/stack.h"

enum { MOST_HOPS = 100 }; /* a chain of servers can be longer than the C stack is deep */

bool process_owns(const Process *process, const void *address) {
    if (frame_is_in_record(process, address))
        return true;
    for (const Segment *segment = process->segment; segment; segment = segment->below)
        if ((uintptr_t)address - (uintptr_t)segment < segment->bytes)
            return true;
    return false;
}

/* A reference comes from the process itself, a caller that it is serving, or an ancestor. */
static const Process *search(const Process *process, const void *address, int hops) {
    for (; !process_owns(process, address); process = process_of(process->waiter.team->parent)) {
        for (const Waiter *caller = process->waiter.serving; caller && hops < MOST_HOPS;
             caller = caller->outer_caller) {
            const Process *owner = search(process_of(caller), address, hops + 1);
            if (owner)
                return owner;
        }
        if (process_is_main(process))
            return NULL;
    }
    return process;
}

const Process *owner_nearby(const Process *user, const void *address) {
    return search(user, address, 0);
}

const Process *owner_of(const Run *run, const Process *user, const void *address) {
    const Process *owner = owner_nearby(user, address);
    for (const Process *any = run->main; any && !owner; any = process_after(any))
        owner = any->waiter.state != WAIT_NONE && process_owns(any, address) ? any : NULL;
    return owner;
}
