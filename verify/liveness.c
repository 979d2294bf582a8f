/* The moves that would end the trouble are cut, and a *fair* component is sought in what is left:
 * one in which every process takes a step or is at some point unable to, and which no fall of
 * chance can leave. */
#include "verify/liveness.h"

#include "verify/lasso.h"

/* ---- Fair cycles ---- */

typedef struct {
    const Graph *graph;
    bool needs_progress; /* by somebody */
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
    uint32_t mark = graph_mark_of(graph, members);
    PedigreeSet neglected = EVERYBODY;
    bool has_move = false;
    bool has_cut = false;
    for (size_t i = 0; i < count; i++) {
        const Exits *exits = exits_of(graph->store, members[i]);
        has_cut |= cut_chancy_moves(graph, exits, mark);
        neglected &= labels_of(exits)->able;
        for (uint32_t which = 0; which < exits->count; which++) {
            if (graph_stays(graph, exits, which, mark)) {
                const Deeds *deeds = &labels_of(exits)->labels[which].deeds;
                neglected &= ~deeds->movers;
                has_move |= !fairness->needs_progress || deeds_are_progress(deeds);
            }
        }
    }
    fairness->has_cut_more |= has_cut;
    return has_move && !has_cut && !neglected;
}

typedef bool MoveTest(const Labels *from, const Label *label, PedigreeSet victim);

static void cut_moves(const Graph *graph, MoveTest *ends_trouble, PedigreeSet victim) {
    ARRAY_EACH (id, graph->nodes) {
        const Exits *exits = exits_of(graph->store, *id);
        for (uint32_t which = 0; exits && which < exits->count; which++) {
            Label *label = &labels_of(exits)->labels[which];
            label->is_cut = ends_trouble(labels_of(exits), label, victim);
        }
    }
}

static bool never(const Labels *from, const Label *label, PedigreeSet victim) {
    (void)from, (void)label, (void)victim;
    return false;
}

static bool find_fair_cycle(const Graph *graph, bool needs_progress, Lead *lead) {
    for (Fairness fairness = {graph, needs_progress, true}; fairness.has_cut_more && !lead->node;) {
        fairness.has_cut_more = false;
        if (!components_judge(graph, is_fair, &fairness))
            return false;
        lead->node = graph_nearest_chosen(graph);
    }
    if (!lead->node)
        return true;
    PedigreeSet able = labels_of(exits_of(graph->store, lead->node))->able;
    return lasso_close(graph, lead, (Debt){able, .excuses = true, .progress = needs_progress});
}

/* ---- Starvation ---- */

static bool feeds(const Labels *from, const Label *label, PedigreeSet victim) {
    return !(from->waiting & victim) || (label->deeds.movers & victim);
}

static bool lets_work(const Labels *from, const Label *label, PedigreeSet victim) {
    return !((from->waiting | from->able) & victim) || (label->deeds.workers & victim);
}

static bool lets_work_or_flag(const Labels *from, const Label *label, PedigreeSet victim) {
    return lets_work(from, label, victim) || (label->deeds.flaggers & victim);
}

typedef struct {
    const Graph *graph;
    PedigreeSet victim;
} Hope;

/* The components that it leads to have been judged before it. */
static bool leads_to_work(void *context, const NodeId *members, size_t count) {
    const Hope *hope = context;
    const Store *store = hope->graph->store;
    for (size_t i = 0; i < count; i++) {
        const Exits *exits = exits_of(store, members[i]);
        for (uint32_t which = 0; which < exits->count; which++) {
            NodeId target = exits->targets[which];
            if ((labels_of(exits)->labels[which].deeds.workers & hope->victim) ||
                (target && (store_node(store, target)->mark & MARK_CHOSEN)))
                return true;
        }
    }
    return false;
}

static bool starve_blocked(const Graph *graph, PedigreeSet victim, Lead *lead) {
    cut_moves(graph, feeds, victim);
    return find_fair_cycle(graph, false, lead);
}

/* If nobody makes progress meanwhile, that is a livelock. */
static bool starve_polling(const Graph *graph, PedigreeSet victim, Lead *lead) {
    cut_moves(graph, lets_work_or_flag, victim);
    return find_fair_cycle(graph, true, lead);
}

/* To raise and lower a flag is part of waiting only if other timing would let the process out. */
static bool starve_backing_off(const Graph *graph, PedigreeSet victim, Lead *lead) {
    cut_moves(graph, never, 0);
    if (!components_judge(graph, leads_to_work, &(Hope){graph, victim}))
        return false;
    cut_moves(graph, lets_work, victim);
    ARRAY_EACH (id, graph->nodes) {
        const Exits *exits = exits_of(graph->store, *id);
        for (uint32_t which = 0; exits && which < exits->count; which++)
            labels_of(exits)->labels[which].is_cut |=
                !(store_node(graph->store, *id)->mark & MARK_CHOSEN);
    }
    return find_fair_cycle(graph, true, lead);
}

typedef struct {
    PedigreeSet blocked, polling, flagging;
} Suspects;

static Suspects find_suspects(const Graph *graph) {
    Suspects suspects = {0};
    ARRAY_EACH (id, graph->nodes) {
        const Exits *exits = exits_of(graph->store, *id);
        for (uint32_t which = 0; exits && which < exits->count; which++) {
            const Deeds *deeds = &labels_of(exits)->labels[which].deeds;
            suspects.blocked |= labels_of(exits)->waiting;
            suspects.polling |= graph->may_poll ? deeds->movers & ~deeds->workers : 0;
            suspects.flagging |= deeds->flaggers & ~deeds->workers;
        }
    }
    return suspects;
}

static bool try_each(const Graph *graph, PedigreeSet suspects,
                     bool (*starve)(const Graph *, PedigreeSet, Lead *), Lead *lead) {
    for (; suspects && !lead->node; suspects &= suspects - 1)
        if (!starve(graph, suspects & -suspects, lead))
            return false;
    return true;
}

bool liveness_find_starvation(const Graph *graph, Lead *lead) {
    *lead = (Lead){.kind = HAZARD_STARVATION};
    Suspects suspects = find_suspects(graph);
    return try_each(graph, suspects.blocked, starve_blocked, lead) &&
           try_each(graph, suspects.polling, starve_polling, lead) &&
           try_each(graph, suspects.flagging, starve_backing_off, lead);
}

/* ---- Livelock ---- */

static bool writes(const Labels *from, const Label *label, PedigreeSet victim) {
    (void)from, (void)victim;
    return label->deeds.writes;
}

static bool laps_endlessly(const Labels *from, const Label *label, PedigreeSet victim) {
    (void)from, (void)victim;
    return label->deeds.laps_endlessly;
}

static bool can_write_for_ever(void *context, const NodeId *members, size_t count) {
    const Graph *graph = context;
    for (size_t i = 0; i < count; i++) {
        const Exits *exits = exits_of(graph->store, members[i]);
        for (uint32_t which = 0; which < exits->count; which++)
            if (labels_of(exits)->labels[which].deeds.writes &&
                graph_stays(graph, exits, which, graph_mark_of(graph, members)))
                return true;
    }
    return false;
}

bool liveness_find_livelock(const Graph *graph, Lead *lead) {
    *lead = (Lead){.kind = HAZARD_LIVELOCK};
    cut_moves(graph, never, 0);
    if (!components_judge(graph, can_write_for_ever, (void *)graph))
        return false;
    cut_moves(graph, graph_nearest_chosen(graph) ? writes : laps_endlessly, 0);
    return find_fair_cycle(graph, false, lead);
}
