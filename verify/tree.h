/* A machine's *members* are all its process records in the order of the tree, each parent before
 * its children. A state knows a process by its index among them. One that has finished stays a
 * member until coend, so the tree seldom changes, and a state holds only its id. */
#ifndef PEAL_VERIFY_TREE_H
#define PEAL_VERIFY_TREE_H

#include "verify/machine.h"

/* Lists the members afresh. Fails if memory runs out. */
bool tree_list_members(Machine *machine);

static inline bool tree_update(Machine *machine) {
    return !machine->members_are_stale || tree_list_members(machine);
}

/* 0 if memory runs out. */
NodeId tree_save(Machine *machine);

/* Gives the machine those records, with nothing of note in them. Fails if memory runs out. */
bool tree_load(Machine *machine, NodeId tree);

/* The list must be up to date. */
static inline uint32_t tree_index(const Machine *machine, const Process *process) {
    return map_get(&machine->numbers, (uintptr_t)&process->waiter);
}

static inline Pedigree tree_pedigree(const Machine *machine, const Process *process) {
    return machine->members.items[tree_index(machine, process)].pedigree;
}

#endif
