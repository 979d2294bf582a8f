/* Decides which variables are shared, and so need sequentially consistent accesses.
 *
 * The main program waits at coend while processes run, so only what processes do counts. A variable
 * is plain if no process writes it, if only one process can reach it, or if a monitor guards it.
 *
 * What happens to a var parameter happens to every variable passed to it, so exposure spreads
 * against the flow of references. Being shared then spreads with the flow: a parameter is accessed
 * with as much care as its most exposed argument needs.
 *
 * What is shared, and touched within an atomic statement, is *guarded* too, and that spreads alike.
 *
 * All of this goes part by part, so one field of a record may be shared and the next plain. */
#include "front/analyse/analyse.h"
#include "front/analyse/graph.h"

enum {
    WRITTEN = 1 << 0,   /* by a process */
    SEMAPHORE = 1 << 1, /* it is waited on or signalled */
    LENT = 1 << 2,      /* a launched process reaches it through a reference or a link */
    UNGUARDED = 1 << 3, /* it can be touched by code outside the monitor that names it */
    ROAMED = 1 << 4,    /* a process alters one element after another */
    ATOMIC = 1 << 5,    /* by its type */
    IN_ATOMIC = 1 << 6, /* a process touches it within an atomic statement */
};

typedef struct {
    Compiler *compiler;
    Model *model;
    Symbols work;
} Sharing;

static Part *part_of(const Sharing *sharing, Symbol *variable, int32_t number) {
    if (!variable->parts)
        variable->parts = arena_allocate(sharing->compiler->scratch,
                                         (size_t)symbol_parts(variable).count * sizeof(Part));
    return &variable->parts[number];
}

static void expose(Sharing *sharing, Symbol *variable, Parts parts, unsigned exposure) {
    for (int32_t i = parts.first; i < parts.first + parts.count; i++) {
        Part *part = part_of(sharing, variable, i);
        if ((part->exposure | exposure) != part->exposure)
            VECTOR_PUSH(sharing->compiler->scratch, sharing->work, variable);
        part->exposure |= exposure;
    }
}

/* The blocks whose link may lead into the frame of another process. */
static bool *blocks_linked_to_a_parent(const Sharing *sharing) {
    const Model *model = sharing->model;
    bool *set = graph_new_set(sharing->compiler, model);
    for (int32_t i = 0; i < model->blocks.count; i++)
        for (const Call *call = model->blocks.items[i]->calls; call; call = call->next_out)
            set[call->callee->index] |= call->kind == CALL_LAUNCH && call->callee->link;
    graph_close(sharing->compiler, model, set, TO_LINKED_CALLEES);
    return set;
}

static unsigned exposure_of_access(const Access *access, bool linked_to_a_parent) {
    const Block *in = access->in, *owner = access->variable->block;
    unsigned exposure = access->use & (USE_WAIT | USE_SIGNAL) ? SEMAPHORE : 0;
    if (in->processes == NO_PROCESS || access->is_initial)
        return exposure;
    if (access->use & (USE_WRITE | USE_WAIT | USE_SIGNAL))
        exposure |= WRITTEN;
    if (access->of_atomic)
        exposure |= ATOMIC;
    if ((access->in_atomic || in->in_atomic) && access->use != USE_PASS)
        exposure |= IN_ATOMIC;
    if (access->roams)
        exposure |= ROAMED;
    if (linked_to_a_parent && owner != in && access->variable->frame->kind != ROUTINE_MAIN)
        exposure |= LENT;
    if (access->variable->starred && (in->monitor != owner || access->is_through_instance))
        exposure |= UNGUARDED;
    return exposure;
}

static void expose_by_flows(Sharing *sharing, Symbol *variable) {
    for (const Flow *flow = variable->flows_out; flow; flow = flow->next_out)
        expose(
            sharing, variable, flow->parts,
            (flow->launched ? LENT : 0) |
                (flow->crosses || flow->to->block->monitor != flow->in->monitor ? UNGUARDED : 0));
}

static void expose_directly(Sharing *sharing) {
    const Model *model = sharing->model;
    const bool *linked = blocks_linked_to_a_parent(sharing);
    for (int32_t i = 0; i < model->accesses.count; i++) {
        const Access *access = &model->accesses.items[i];
        if (access->use == USE_BOUNDS || access->use == USE_OBJECT)
            continue;
        for (int32_t n = 0; n < access->parts.count; n++) {
            Part *part = part_of(sharing, access->variable, parts_nth(access->parts, n));
            part->processes = processes_joined(part->processes, access->in->processes);
        }
        expose(sharing, access->variable, access->parts,
               exposure_of_access(access, linked[access->in->index]));
    }
    for (int32_t i = 0; i < model->symbols.count; i++)
        expose_by_flows(sharing, model->symbols.items[i]);
}

static void expose_arguments(Sharing *sharing) {
    while (sharing->work.count > 0) {
        const Symbol *parameter = VECTOR_POP(sharing->work);
        for (const Flow *flow = parameter->flows_in; flow; flow = flow->next_in)
            for (int32_t n = 0; n < symbol_parts(parameter).count; n++)
                expose(sharing, flow->from, (Parts){parts_nth(flow->parts, n), 1},
                       parameter->parts[n].exposure);
    }
}

/* Whether the runtime may copy a monitor's variables and write them back, for any process in it. */
static bool is_rewritten(const Sharing *sharing, const Block *monitor) {
    return monitor->saves ||
           (sharing->model->backup && (monitor->calls_out || monitor->signal == SIGNAL_WAIT));
}

static bool is_contended(const Sharing *sharing, const Symbol *variable, const Part *part) {
    const Block *owner = variable->block;
    if (owner->kind == ROUTINE_MONITOR_BODY) {
        if (!(part->exposure & UNGUARDED))
            return false;
        if (is_rewritten(sharing, owner))
            return true;
    }
    bool several = variable->frame->kind == ROUTINE_MAIN && part->processes == MANY_PROCESSES;
    return (part->exposure & WRITTEN) && (several || (part->exposure & LENT));
}

static void share(Sharing *sharing, Symbol *variable, int32_t number, bool guarded) {
    Part *part = part_of(sharing, variable, number);
    if (!part->shared || (guarded && !part->guarded))
        VECTOR_PUSH(sharing->compiler->scratch, sharing->work, variable);
    variable->shared = part->shared = true;
    part->guarded |= guarded;
    sharing->model->rewrites_guarded |= guarded && variable->block->kind == ROUTINE_MONITOR_BODY &&
                                        is_rewritten(sharing, variable->block);
}

static void share_if_contended(Sharing *sharing, Symbol *variable) {
    for (int32_t i = 0; i < symbol_parts(variable).count; i++) {
        const Part *part = part_of(sharing, variable, i);
        bool may_race = !sharing->compiler->options.race_free || variable->starred ||
                        (part->exposure & (SEMAPHORE | ATOMIC | IN_ATOMIC));
        variable->is_lent |= part->exposure & LENT;
        if (!symbol_is_reference(variable) && may_race && is_contended(sharing, variable, part))
            share(sharing, variable, i, part->exposure & IN_ATOMIC);
    }
}

static void share_variables(Sharing *sharing) {
    for (int32_t i = 0; i < sharing->model->blocks.count; i++) {
        const Block *block = sharing->model->blocks.items[i];
        for (int32_t j = 0; j < block->symbol->parameters.count; j++)
            share_if_contended(sharing, block->symbol->parameters.items[j]);
        for (int32_t j = 0; j < block->locals.count; j++)
            share_if_contended(sharing, block->locals.items[j]);
        for (int32_t j = 0; j < block->members.count; j++)
            share_if_contended(sharing, block->members.items[j]);
    }
    while (sharing->work.count > 0) {
        const Symbol *argument = VECTOR_POP(sharing->work);
        for (const Flow *flow = argument->flows_out; flow; flow = flow->next_out)
            for (int32_t n = 0; n < symbol_parts(flow->to).count; n++) {
                const Part *part = &argument->parts[parts_nth(flow->parts, n)];
                if (part->shared)
                    share(sharing, flow->to, n, part->guarded);
            }
    }
}

static Part all_parts_of(const Symbol *variable) {
    Part all = {0};
    for (int32_t i = 0; i < symbol_parts(variable).count; i++) {
        all.exposure |= variable->parts[i].exposure;
        all.processes = processes_joined(all.processes, variable->parts[i].processes);
    }
    return all;
}

/* Guesses which variables different cores will write at once, for the layout of the globals. */
static void find_affinity(const Model *model) {
    for (int32_t i = 0; i < model->accesses.count; i++) {
        const Access *access = &model->accesses.items[i];
        Symbol *variable = access->variable;
        Part all = all_parts_of(variable);
        unsigned exposure = all.exposure;
        if (!(exposure & WRITTEN))
            continue;
        variable->affinity |= 1;
        if (access->in->processes != NO_PROCESS)
            variable->affinity |= (uint64_t)1 << access->in->index % 64;
        variable->is_per_process = variable->type->kind == TYPE_ARRAY &&
                                   (all.processes == MANY_PROCESSES || exposure & LENT) &&
                                   (exposure & SEMAPHORE || !(exposure & ROAMED));
    }
}

void analyse_sharing(Compiler *c, Model *model) {
    Sharing sharing = {.compiler = c, .model = model};
    expose_directly(&sharing);
    expose_arguments(&sharing);
    share_variables(&sharing);
    find_affinity(model);
}
