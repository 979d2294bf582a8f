#include "verify/components.h"

#include <stdlib.h>

enum { VISITS_PER_POLL = 1 << 14 };

typedef struct {
    NodeId id;
    uint32_t next; /* of its exits */
    uint32_t low;  /* the least mark that it is known to reach */
} Descent;

typedef struct {
    const Graph *graph;
    ComponentJudge *judge;
    void *context;
    ARRAY(Descent) path;
    NodeIds open;
    uint32_t visits, components;
} Tarjan;

static bool descend(Tarjan *tarjan, NodeId id) {
    const Graph *graph = tarjan->graph;
    const Exits *exits = exits_of(graph->store, id);
    for (uint32_t i = 0; i < exits->count; i++)
        __builtin_prefetch(store_node(graph->store, exits->targets[i]));
    store_node(graph->store, id)->mark = ++tarjan->visits;
    return (tarjan->visits % VISITS_PER_POLL || graph->may_go_on(graph->context)) &&
           ARRAY_PUSH(&tarjan->open, id) &&
           ARRAY_PUSH(&tarjan->path, (Descent){id, 0, tarjan->visits});
}

static void close_component(Tarjan *tarjan, NodeId root) {
    const Store *store = tarjan->graph->store;
    size_t end = tarjan->open.count;
    uint32_t mark = MARK_DONE | ++tarjan->components;
    for (NodeId id = 0; id != root;) {
        id = tarjan->open.items[--tarjan->open.count];
        store_node(store, id)->mark = mark;
    }
    const NodeId *members = &tarjan->open.items[tarjan->open.count];
    if (tarjan->judge(tarjan->context, members, end - tarjan->open.count))
        for (size_t i = tarjan->open.count; i < end; i++)
            store_node(store, tarjan->open.items[i])->mark |= MARK_CHOSEN;
}

static void ascend(Tarjan *tarjan) {
    Descent done = tarjan->path.items[--tarjan->path.count];
    if (done.low == store_node(tarjan->graph->store, done.id)->mark)
        close_component(tarjan, done.id);
    else if (done.low < tarjan->path.items[tarjan->path.count - 1].low)
        tarjan->path.items[tarjan->path.count - 1].low = done.low;
}

static bool explore_from(Tarjan *tarjan, NodeId start) {
    const Graph *graph = tarjan->graph;
    bool going = descend(tarjan, start);
    while (going && tarjan->path.count) {
        Descent *top = &tarjan->path.items[tarjan->path.count - 1];
        const Exits *exits = exits_of(graph->store, top->id);
        if (top->next == exits->count) {
            ascend(tarjan);
            continue;
        }
        uint32_t which = top->next++;
        if (!exits->targets[which] || graph_is_cut(graph, exits, which))
            continue;
        uint32_t mark = store_node(graph->store, exits->targets[which])->mark;
        if (!mark)
            going = descend(tarjan, exits->targets[which]);
        else if (mark < top->low)
            top->low = mark;
    }
    return going;
}

bool components_judge(const Graph *graph, ComponentJudge *judge, void *context) {
    Tarjan tarjan = {graph, judge, .context = context};
    bool going = graph->may_go_on(graph->context);
    ARRAY_EACH (id, graph->nodes) {
        Node *node = store_node(graph->store, *id);
        node->mark = node->exits ? 0 : MARK_DONE;
    }
    ARRAY_EACH (id, graph->nodes)
        if (going && !store_node(graph->store, *id)->mark)
            going = explore_from(&tarjan, *id);
    free(tarjan.path.items);
    free(tarjan.open.items);
    return going;
}

NodeId graph_nearest_chosen(const Graph *graph) {
    ARRAY_EACH (id, graph->nodes)
        if (store_node(graph->store, *id)->mark & MARK_CHOSEN)
            return *id;
    return 0;
}
