#include "runtime/core/owner.h"

#include "runtime/core/cobegin.h"

enum { MOST_HOPS = 100 }; /* a chain of servers can be longer than the C stack is deep */

bool process_owns(const Run *run, const Process *process, const void *address) {
    return stack_holds(process, address) || extent_holding(run->program, process, address);
}

/* A reference comes from the process itself, a caller that it is serving, or an ancestor. */
static const Process *search(const Run *run, const Process *process, const void *address,
                             int hops) {
    for (; !process_owns(run, process, address);
         process = process_of(process->waiter.team->parent)) {
        for (const Waiter *caller = process->waiter.serving; caller && hops < MOST_HOPS;
             caller = caller->outer_caller) {
            const Process *owner = search(run, process_of(caller), address, hops + 1);
            if (owner)
                return owner;
        }
        if (process_is_main(process))
            return NULL;
    }
    return process;
}

const Process *owner_nearby(const Run *run, const Process *user, const void *address) {
    return search(run, user, address, 0);
}

/* A lodger's record lies in its ancestors' room, so of those that seem to own it the last does. */
const Process *owner_of(const Run *run, const Process *user, const void *address) {
    const Process *owner = owner_nearby(run, user, address);
    for (const Process *any = owner ? NULL : run->main; any; any = process_after(any))
        if (any->waiter.state != WAIT_NONE && process_owns(run, any, address))
            owner = any;
    return owner;
}

static const Scratch *scratch_at(const Program *bytecode, Frame frame, const void *address) {
    for (int32_t i = 0; i < frame.routine->scratch_count; i++) {
        const Scratch *scratch = &bytecode->scratches[frame.routine->first_scratch + i];
        if (INDEX_IN(frame.slots + scratch->slot, scratch->length, address) >= 0 &&
            code_range_has(scratch->scope, (int32_t)(frame.at - bytecode->code)))
            return scratch;
    }
    return NULL;
}

static void set_variable(Location *it, const Variable *variable) {
    const Slot *slots = &it->frame.slots[variable->slot];
    it->variable = variable;
    it->whole.start = (const unsigned char *)slots;
    if (it->extent || variable->kind == VARIABLE_VALUE)
        it->whole = part_at(variable->type, slots);
}

Location locate(const Run *run, const Process *owner, const void *address) {
    Location it = {.owner = owner};
    if (!owner)
        return it;
    it.extent = extent_holding(run->program, owner, address);
    it.frame = frame_holding(run, owner, it.extent ? it.extent->frame : address);
    if (!it.frame.slots)
        return it;
    const Variable *variable =
        it.extent ? it.extent->variable : frame_variable_at(run->bytecode, it.frame, address);
    if (variable)
        set_variable(&it, variable);
    else if ((it.scratch = scratch_at(run->bytecode, it.frame, address)))
        it.whole.start = (const unsigned char *)&it.frame.slots[it.scratch->slot];
    return it;
}

Location locate_global(const Run *run, const void *address) {
    const Variable *global = global_at(run, address);
    if (!global)
        return (Location){.owner = NULL};
    Location it = {run->main, .frame = frame_of_globals(run)};
    set_variable(&it, global);
    return it;
}

Location locate_nearby(const Run *run, const Process *user, const void *address) {
    Location it = locate_global(run, address);
    return it.owner ? it : locate(run, owner_nearby(run, user, address), address);
}

const Type *scalar_type_at(const Run *run, const Process *user, const void *address) {
    Location it = locate_nearby(run, user, address);
    return it.whole.type ? part_scalar_type(&it.whole, address) : &type_integer;
}

const Field *member_at(const Run *run, const Process *user, const void *address) {
    if (run->bytecode->monitor_count == 0)
        return NULL;
    Location it = run->program->has_local_monitors ? locate_nearby(run, user, address)
                                                   : locate_global(run, address);
    return it.whole.type ? part_member_at(&it.whole, address) : NULL;
}

const char *global_name_at(const Run *run, const void *address) {
    Location it = locate_global(run, address);
    const Field *member = it.whole.type ? part_member_at(&it.whole, address) : NULL;
    return member ? member->name : it.variable ? it.variable->name : "";
}
