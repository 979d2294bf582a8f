/* The walks recurse no deeper than MOST_MEMBERS. */
#include "verify/tree.h"

#include "runtime/core/cobegin.h"

static bool list_family(Machine *machine, Process *process, Pedigree pedigree);

static bool list_teams(Machine *machine, Cobegin *cobegin, Pedigree parent) {
    if (!cobegin)
        return true;
    bool listed = list_teams(machine, cobegin->outer, parent);
    uint32_t ordinal = 0;
    for (Process *child = NULL; listed && (child = cobegin_record_after(cobegin, child));) {
        Pedigree pedigree =
            pedigrees_child(machine->pedigrees, &machine->known_pedigrees, parent, ordinal++);
        listed = pedigree != MAIN_PEDIGREE && list_family(machine, child, pedigree);
    }
    return listed;
}

static bool list_family(Machine *machine, Process *process, Pedigree pedigree) {
    if (machine->members.count > MOST_MEMBERS) {
        machine->gaps |= GAP(PROCESSES);
        return false;
    }
    uint32_t *index = map_at(&machine->numbers, (uintptr_t)&process->waiter);
    if (index)
        *index = (uint32_t)machine->members.count;
    return index && ARRAY_RESERVE(&machine->held, (size_t)pedigree + 1) &&
           ARRAY_PUSH(&machine->waiters, &process->waiter) &&
           ARRAY_PUSH(&machine->members, (Member){.process = process, .pedigree = pedigree}) &&
           list_teams(machine, process->cobegin, pedigree);
}

bool tree_list_members(Machine *machine) {
    map_clear(&machine->numbers);
    machine->members.count = machine->waiters.count = 0;
    machine->tree = 0;
    machine->members_are_stale = !list_family(machine, machine->run->main, MAIN_PEDIGREE);
    return machine_needs(machine, !machine->members_are_stale);
}

/* A team is 1 + its size, and then its members, each with its own teams and a 0. */
static void write_teams(const Run *run, Codec *codec, Cobegin *cobegin) {
    if (!cobegin)
        return;
    write_teams(run, codec, cobegin->outer);
    code_number(codec, cobegin->team.size + 1);
    for (Process *child = NULL; (child = cobegin_record_after(cobegin, child));) {
        cobegin_save_member(run, codec, child);
        write_teams(run, codec, child->cobegin);
        code_number(codec, 0);
    }
}

NodeId tree_save(Machine *machine) {
    if (!tree_update(machine))
        return 0;
    if (machine->tree)
        return machine->tree;
    Codec codec = machine_begin_key(machine, KEY_TREE);
    write_teams(machine->run, &codec, machine->run->main->cobegin);
    code_number(&codec, 0);
    return machine->tree = machine_intern(machine, &codec, &(bool){false});
}

static bool read_teams(Core *core, Codec *codec, Process *parent) {
    for (uint64_t left; (left = code_number(codec, 0));) {
        if (cobegin_open_with_room(core, parent, 0) != OUTCOME_DONE)
            return false;
        while (--left) {
            Process *child = cobegin_load_member(core, codec, parent);
            if (!child || !read_teams(core, codec, child))
                return false;
        }
    }
    return true;
}

bool tree_load(Machine *machine, NodeId tree) {
    Run *run = machine->run;
    if (!machine->members_are_stale && machine->tree == tree)
        return true;
    while (run->main->cobegin)
        cobegin_destroy(run->cores, run->main);
    machine->members_are_stale = true;
    Codec codec = codec_reading(store_node(machine->visitor.store, tree)->key + 1);
    if (!machine_needs(machine, read_teams(run->cores, &codec, run->main)) || !tree_update(machine))
        return false;
    machine->tree = tree;
    return true;
}
