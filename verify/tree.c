/* The walks recurse no deeper than MOST_MEMBERS. */
#include "stress/verify/tree.h"

#include "runtime/cobegin.h"

static bool list_family(Machine *machine, Process *process, Place place);

static bool list_teams(Machine *machine, Cobegin *cobegin, Place parent) {
    if (!cobegin)
        return true;
    bool listed = list_teams(machine, cobegin->outer, parent);
    uint32_t ordinal = 0;
    for (Process *child = NULL; listed && (child = cobegin_record_after(cobegin, child));) {
        Place place = places_child(machine->places, &machine->known_places, parent, ordinal++);
        listed = place != MAIN_PLACE && list_family(machine, child, place);
    }
    return listed;
}

static bool list_family(Machine *machine, Process *process, Place place) {
    if (machine->members.count > MOST_MEMBERS) {
        machine->gaps |= GAP(PROCESSES);
        return false;
    }
    uint32_t *index = map_at(&machine->numbers, (uintptr_t)process);
    if (index)
        *index = (uint32_t)machine->members.count;
    return index && ARRAY_RESERVE(&machine->held, (size_t)place + 1) &&
           ARRAY_PUSH(&machine->members, (Member){.process = process, .place = place}) &&
           list_teams(machine, process->cobegin, place);
}

bool tree_list_members(Machine *machine) {
    map_clear(&machine->numbers);
    machine->members.count = 0;
    machine->tree = 0;
    machine->members_are_stale = !list_family(machine, machine->run->main, MAIN_PLACE);
    return machine_needs(machine, !machine->members_are_stale);
}

/* A team is 1 + its size, and then its members, each with its own teams and a 0. */
static void write_teams(const Run *run, Codec *codec, Cobegin *cobegin) {
    if (!cobegin)
        return;
    write_teams(run, codec, cobegin->outer);
    code_number(codec, cobegin->team.size + 1);
    for (Process *child = NULL; (child = cobegin_record_after(cobegin, child));) {
        code_index(codec, process_routine(run, child) - run->bytecode->routines);
        code_number(codec, child->waiter.enrolment_count);
        code_number(codec, child->waiter.record_bytes);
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
            int32_t routine = code_index(codec, 0);
            uint16_t enrolments = (uint16_t)code_number(codec, 0);
            uint32_t bytes = (uint32_t)code_number(codec, 0);
            Process *child = cobegin_add(core, parent, routine, enrolments, bytes);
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
