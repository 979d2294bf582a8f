/* A group is stuck in a component that no move leaves, if it takes no step there. For the other
 * two, the moves that would end the trouble are cut, and a *fair* component is sought in what is
 * left: one in which every process takes a step or is at some point unable to, and which no fall of
 * chance can leave. */
#include "stress/verify/cycles.h"

#include <stdlib.h>

#include "stress/verify/lasso.h"

#define EVERYBODY (~(PlaceSet)0)

/* These two are for a component that is being judged. */
static uint32_t mark_of(const Graph *graph, const NodeId *members) {
    return store_node(graph->store, members[0])->mark;
}

static bool is_closed(const Graph *graph, const NodeId *members, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const Exits *exits = exits_of(graph->store, members[i]);
        for (uint32_t which = 0; which < exits->count; which++)
            if (!graph_stays(graph, exits, which, mark_of(graph, members)))
                return false;
    }
    return true;
}

static NodeId nearest_chosen(const Graph *graph) {
    ARRAY_EACH (id, graph->nodes)
        if (store_node(graph->store, *id)->mark & MARK_CHOSEN)
            return *id;
    return 0;
}

static bool has_cycle(void *context, const NodeId *members, size_t count) {
    const Graph *graph = context;
    const Exits *exits = exits_of(graph->store, members[0]);
    for (uint32_t which = 0; which < exits->count; which++)
        if (exits->targets[which] == members[0])
            return true;
    return count > 1;
}

bool cycles_may_exist(const Graph *graph) {
    return !components_judge(graph, has_cycle, (void *)graph) || nearest_chosen(graph);
}

/* ---- Stuck groups ---- */

static bool has_stuck_group(void *context, const NodeId *members, size_t count) {
    const Graph *graph = context;
    PlaceSet unmoved = EVERYBODY;
    for (size_t i = 0; i < count && unmoved; i++)
        unmoved &= exits_of(graph->store, members[i])->unmoved;
    return unmoved && is_closed(graph, members, count);
}

/* The cycle is to move all who can ever move, so that those it leaves out are the group. */
static PlaceSet movers_around(const Graph *graph, NodeId anchor) {
    PlaceSet movers = 0;
    ARRAY_EACH (id, graph->nodes) {
        if (store_node(graph->store, *id)->mark != store_node(graph->store, anchor)->mark)
            continue;
        const Exits *exits = exits_of(graph->store, *id);
        for (uint32_t which = 0; which < exits->count; which++)
            movers |= labels_of(exits)->labels[which].movers;
    }
    return movers;
}

bool cycles_find_stuck(const Graph *graph, Lead *lead) {
    *lead = (Lead){.kind = HAZARD_STUCK};
    if (!components_judge(graph, has_stuck_group, (void *)graph))
        return false;
    lead->node = nearest_chosen(graph);
    return !lead->node || !graph->is_labelled ||
           lasso_close(graph, lead, movers_around(graph, lead->node), false);
}

/* ---- Fair cycles ---- */

typedef struct {
    const Graph *graph;
    bool has_cut_more;
} Fairness;

/* A choice that is made over and over falls every way, so it is kept only if each way stays. */
static bool cut_chancy_moves(const Graph *graph, const Exits *exits, uint32_t mark) {
    Label *labels = labels_of(exits)->labels;
    bool has_cut = false;
    for (uint32_t first = 0, end = 0; first < exits->count; first = end) {
        uint32_t staying = 0;
        for (; end < exits->count && labels[end].move.mover == labels[first].move.mover; end++)
            staying += graph_stays(graph, exits, end, mark);
        for (uint32_t which = first; which < end && staying && staying < end - first; which++)
            has_cut = labels[which].is_cut = true;
    }
    return has_cut;
}

static bool is_fair(void *context, const NodeId *members, size_t count) {
    Fairness *fairness = context;
    const Graph *graph = fairness->graph;
    uint32_t mark = mark_of(graph, members);
    PlaceSet neglected = EVERYBODY;
    bool has_move = false;
    bool has_cut = false;
    for (size_t i = 0; i < count; i++) {
        const Exits *exits = exits_of(graph->store, members[i]);
        has_cut |= cut_chancy_moves(graph, exits, mark);
        neglected &= labels_of(exits)->able;
        for (uint32_t which = 0; which < exits->count; which++) {
            if (graph_stays(graph, exits, which, mark)) {
                neglected &= ~labels_of(exits)->labels[which].movers;
                has_move = true;
            }
        }
    }
    fairness->has_cut_more |= has_cut;
    return has_move && !has_cut && !neglected;
}

typedef bool MoveTest(const Labels *from, const Label *label, PlaceSet victim);

static void cut_moves(const Graph *graph, MoveTest *ends_trouble, PlaceSet victim) {
    ARRAY_EACH (id, graph->nodes) {
        const Exits *exits = exits_of(graph->store, *id);
        for (uint32_t which = 0; exits && which < exits->count; which++) {
            Label *label = &labels_of(exits)->labels[which];
            label->is_cut = ends_trouble(labels_of(exits), label, victim);
        }
    }
}

static bool find_fair_cycle(const Graph *graph, Lead *lead) {
    for (Fairness fairness = {graph, true}; fairness.has_cut_more && !lead->node;) {
        fairness.has_cut_more = false;
        if (!components_judge(graph, is_fair, &fairness))
            return false;
        lead->node = nearest_chosen(graph);
    }
    return !lead->node ||
           lasso_close(graph, lead, labels_of(exits_of(graph->store, lead->node))->able, true);
}

static bool feeds(const Labels *from, const Label *label, PlaceSet victim) {
    return !(from->waiting & victim) || (label->movers & victim);
}

bool cycles_find_starvation(const Graph *graph, Lead *lead) {
    *lead = (Lead){.kind = HAZARD_STARVATION};
    PlaceSet suspects = 0;
    ARRAY_EACH (id, graph->nodes)
        if (exits_of(graph->store, *id))
            suspects |= labels_of(exits_of(graph->store, *id))->waiting;
    for (; suspects && !lead->node; suspects &= suspects - 1) {
        cut_moves(graph, feeds, suspects & -suspects);
        if (!find_fair_cycle(graph, lead))
            return false;
    }
    return true;
}

/* ---- Livelock ---- */

static bool never(const Labels *from, const Label *label, PlaceSet victim) {
    (void)from, (void)label, (void)victim;
    return false;
}

static bool writes(const Labels *from, const Label *label, PlaceSet victim) {
    (void)from, (void)victim;
    return label->writes;
}

static bool laps_endlessly(const Labels *from, const Label *label, PlaceSet victim) {
    (void)from, (void)victim;
    return label->laps_endlessly;
}

static bool can_write_for_ever(void *context, const NodeId *members, size_t count) {
    const Graph *graph = context;
    for (size_t i = 0; i < count; i++) {
        const Exits *exits = exits_of(graph->store, members[i]);
        for (uint32_t which = 0; which < exits->count; which++)
            if (labels_of(exits)->labels[which].writes &&
                graph_stays(graph, exits, which, mark_of(graph, members)))
                return true;
    }
    return false;
}

bool cycles_find_livelock(const Graph *graph, Lead *lead) {
    *lead = (Lead){.kind = HAZARD_LIVELOCK};
    cut_moves(graph, never, 0);
    if (!components_judge(graph, can_write_for_ever, (void *)graph))
        return false;
    cut_moves(graph, nearest_chosen(graph) ? writes : laps_endlessly, 0);
    return find_fair_cycle(graph, lead);
}
