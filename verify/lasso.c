/* Goes by the shortest way to the nearest move that pays something, until nothing is owed, and then
 * by the shortest way home. */
#include "verify/lasso.h"

#include <stdlib.h>

typedef struct {
    NodeId id;
    uint32_t from, which; /* the stop before it, and the exit of that */
    uint32_t hops;
} Stop;

typedef struct {
    const Graph *graph;
    Lead *lead;
    NodeId at;
    Debt debt;
    ARRAY(Stop) stops;
    Map reached;
} Lasso;

static bool is_paid(Debt debt) {
    return !debt.steps && !debt.progress;
}

static Debt debt_after(const Lasso *lasso, const Exits *exits, uint32_t which) {
    const Labels *there = labels_of(exits_of(lasso->graph->store, exits->targets[which]));
    const Deeds *deeds = &labels_of(exits)->labels[which].deeds;
    Debt debt = lasso->debt;
    debt.steps &= ~(deeds->movers | (debt.excuses ? ~there->able : 0));
    debt.progress &= !deeds_are_progress(deeds);
    return debt;
}

static bool is_goal(const Lasso *lasso, const Exits *exits, uint32_t which) {
    if (is_paid(lasso->debt))
        return exits->targets[which] == lasso->lead->node;
    Debt left = debt_after(lasso, exits, which);
    return left.steps != lasso->debt.steps || left.progress != lasso->debt.progress;
}

static bool go_to(Lasso *lasso, Stop stop) {
    Hops *cycle = &lasso->lead->cycle;
    size_t start = cycle->count;
    if (!ARRAY_RESERVE(cycle, start + stop.hops))
        return false;
    cycle->count += stop.hops;
    lasso->at = stop.id;
    for (; stop.hops; stop = lasso->stops.items[stop.from]) {
        NodeId from = lasso->stops.items[stop.from].id;
        const Exits *exits = exits_of(lasso->graph->store, from);
        cycle->items[start + stop.hops - 1] =
            (Hop){from, labels_of(exits)->labels[stop.which].move};
        lasso->debt = debt_after(lasso, exits, stop.which);
    }
    return true;
}

static bool reach(Lasso *lasso, Stop stop) {
    uint32_t *known = map_at(&lasso->reached, stop.id);
    if (!known || *known)
        return known;
    *known = true;
    return ARRAY_PUSH(&lasso->stops, stop);
}

static bool go_to_nearest_goal(Lasso *lasso) {
    const Store *store = lasso->graph->store;
    uint32_t mark = store_node(store, lasso->at)->mark;
    map_clear(&lasso->reached);
    lasso->stops.count = 0;
    bool going = reach(lasso, (Stop){.id = lasso->at});
    for (uint32_t from = 0; going && from < lasso->stops.count; from++) {
        const Exits *exits = exits_of(store, lasso->stops.items[from].id);
        for (uint32_t which = 0; going && which < exits->count; which++) {
            if (!graph_stays(lasso->graph, exits, which, mark))
                continue;
            Stop next = {exits->targets[which], from, which, lasso->stops.items[from].hops + 1};
            if (is_goal(lasso, exits, which))
                return go_to(lasso, next);
            going = reach(lasso, next);
        }
    }
    return false;
}

bool lasso_close(const Graph *graph, Lead *lead, Debt debt) {
    Lasso lasso = {graph, lead, lead->node, .debt = debt};
    bool going = true;
    while (going && (!is_paid(lasso.debt) || lasso.at != lead->node || !lead->cycle.count))
        going = go_to_nearest_goal(&lasso);
    free(lasso.stops.items);
    map_free(&lasso.reached);
    return going;
}
