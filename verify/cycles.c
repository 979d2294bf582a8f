/* A deadlock is a component that no move leaves, in which some group takes no step or every move is
 * idle. */
#include "verify/cycles.h"

#include "verify/lasso.h"

static bool is_closed(const Graph *graph, const NodeId *members, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const Exits *exits = exits_of(graph->store, members[i]);
        for (uint32_t which = 0; which < exits->count; which++)
            if (!graph_stays(graph, exits, which, graph_mark_of(graph, members)))
                return false;
    }
    return true;
}

static bool has_cycle(void *context, const NodeId *members, size_t count) {
    const Graph *graph = context;
    bool matters = graph->is_labelled;
    for (size_t i = 0; i < count; i++)
        matters |= exits_of(graph->store, members[i])->has_waiters;
    const Exits *exits = exits_of(graph->store, members[0]);
    for (uint32_t which = 0; which < exits->count; which++)
        if (exits->targets[which] == members[0])
            return matters;
    return matters && count > 1;
}

bool cycles_may_exist(const Graph *graph) {
    return !components_judge(graph, has_cycle, (void *)graph) || graph_nearest_chosen(graph);
}

static bool only_polls(void *context, const NodeId *members, size_t count) {
    const Graph *graph = context;
    for (size_t i = 0; i < count; i++)
        if (!exits_of(graph->store, members[i])->is_idle)
            return false;
    return is_closed(graph, members, count);
}

static bool has_stuck_group(void *context, const NodeId *members, size_t count) {
    const Graph *graph = context;
    PedigreeSet unmoved = EVERYBODY;
    for (size_t i = 0; i < count && unmoved; i++)
        unmoved &= exits_of(graph->store, members[i])->unmoved;
    return unmoved && is_closed(graph, members, count) && !only_polls(context, members, count);
}

/* The cycle is to move all who can ever move, so that those it leaves out are the group. */
static PedigreeSet movers_around(const Graph *graph, NodeId anchor) {
    PedigreeSet movers = 0;
    ARRAY_EACH (id, graph->nodes) {
        if (store_node(graph->store, *id)->mark != store_node(graph->store, anchor)->mark)
            continue;
        const Exits *exits = exits_of(graph->store, *id);
        for (uint32_t which = 0; which < exits->count; which++)
            movers |= labels_of(exits)->labels[which].deeds.movers;
    }
    return movers;
}

static bool find_trap(const Graph *graph, ComponentJudge *judge, Lead *lead) {
    if (!components_judge(graph, judge, (void *)graph))
        return false;
    lead->node = graph_nearest_chosen(graph);
    return !lead->node || !graph->is_labelled ||
           lasso_close(graph, lead, (Debt){.steps = movers_around(graph, lead->node)});
}

bool cycles_find_polling(const Graph *graph, Lead *lead) {
    *lead = (Lead){.kind = HAZARD_DEADLOCK};
    return find_trap(graph, only_polls, lead);
}

bool cycles_find_stuck(const Graph *graph, Lead *lead) {
    *lead = (Lead){.kind = HAZARD_STUCK};
    return find_trap(graph, has_stuck_group, lead);
}
