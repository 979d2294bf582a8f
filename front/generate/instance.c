/* Finding monitors and synchronisers, and the starts and ends of instances. */
#include "front/generate/generator.h"

Place generate_instance(Generator *g, const Block *owner, const Expr *instance, Position at) {
    if (instance)
        return generate_place(g, instance);
    if (!owner->is_instantiated)
        return place_of_variable(g, owner->symbol->variable, at);
    return place_referred_to(generate_link(g, owner, at), owner->symbol->type, at);
}

static const Symbol *monitor_of(const Generator *g, const Type *type) {
    return g->model->monitors.items[type->number];
}

static void run_body(Generator *g, Place instance) {
    const Symbol *monitor = monitor_of(g, instance.type);
    int32_t start = emit_list_start(g);
    if (monitor->body->link) {
        instance = place_resolved(g, instance);
        emit_list_add(g, instance.base);
    }
    generate_call(g, (Invocation){instance.at, monitor, true, instance, emit_list_end(g, start)},
                  ABSENT);
}

static void run_bodies(Generator *g, Place place) {
    const Type *type = place.type;
    int32_t level = frame_level(g);
    if (type->kind == TYPE_MONITOR) {
        run_body(g, place);
    } else if (type->holds_monitor && type_is_array(type)) {
        place = place_resolved(g, place);
        Sweep sweep = sweep_open(g, place.at, ABSENT, array_count(g, place));
        run_bodies(g, array_nth(g, place, sweep.counter));
        sweep_close(g, sweep);
    } else if (type->holds_monitor) {
        require_few_fields(g, place);
        for (int32_t i = 0; i < type->field_count; i++)
            run_bodies(g, place_of_field(place, &type->fields[i]));
    }
    frame_release(g, level);
}

/* All are numbered first, since one's body may call the next. */
static void number_instances(Generator *g, Place array, const Symbol *index) {
    int32_t level = frame_level(g);
    array = place_resolved(g, array);
    Sweep sweep = sweep_open(g, array.at, ABSENT, array_count(g, array));
    Place own = place_referred_to(array_nth(g, array, sweep.counter).base, index->type, array.at);
    own.variable = index;
    own.slot = index->slot;
    place_store(g, own,
                EMIT_INTEGER(g, array.at, OP_ADD_K, .b = sweep.counter, .k = array.type->low));
    sweep_close(g, sweep);
    frame_release(g, level);
}

void generate_bodies(Generator *g, const Symbol *variable, Position at) {
    if (!variable->type->holds_monitor)
        return;
    Place place = place_of_variable(g, variable, at);
    const Type *one = type_innermost(place.type);
    const Symbol *index = one->kind == TYPE_MONITOR ? monitor_of(g, one)->body->own_index : NULL;
    if (index && index->is_named)
        number_instances(g, place, index);
    run_bodies(g, place);
}

void generate_forgetting(Generator *g, Position at, bool of_callers) {
    bool saves = false, has_local = false;
    for (int32_t i = 0; g->compiler->has_instances && i < g->model->monitors.count; i++) {
        saves |= g->model->monitors.items[i]->body->saves;
        has_local |= !g->model->monitors.items[i]->variable;
    }
    if (saves && g->model->backup && (of_callers ? has_local : g->block->has_instances))
        EMIT(g, at, OP_FORGET_GOING, .e = of_callers);
}
