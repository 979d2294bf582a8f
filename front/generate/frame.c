/* The layout of frames: variables first, and then temporaries as the code comes to need them. */
#include "front/generate/generator.h"

enum { LONGEST_SPREAD = 256, PADDED_UP_TO = 1 << 20, LINE_SHIFT = 3 };

const Type *symbol_type(const Generator *g, const Symbol *s) {
    if (!s->is_array)
        return s->storage == STORAGE_LINK ? NULL : symbol_is_event(s) ? &type_event : &type_integer;
    Type *type = ARENA_NEW(g->compiler->program_arena, Type);
    *type = (Type){TYPE_ARRAY,
                   .slots = s->length << s->shift,
                   .height = 1,
                   .parts = 1,
                   .low = s->value,
                   .high = s->value + (s->length - 1),
                   .index = &type_integer,
                   .element = &type_integer,
                   .stride = SLOT_BYTES << s->shift};
    return type;
}

static void place_variable(Generator *g, Routine *routine, Symbol *s) {
    const Block *owner = s->block;
    s->index = g->variables.count;
    s->slot = routine->frame_slots;
    routine->frame_slots += s->length << s->shift;
    routine->variable_count++;
    VECTOR_PUSH(g->arena, g->variables,
                (Variable){.name = arena_duplicate(g->compiler->program_arena, s->id.text),
                           .kind = s->storage == STORAGE_LINK ? VARIABLE_LINK
                                   : symbol_is_reference(s)   ? VARIABLE_REFERENCE
                                                              : VARIABLE_VALUE,
                           .type = symbol_type(g, s),
                           .scope = {0, INT32_MAX},
                           .routine = owner->frame->index,
                           .monitor = owner->monitor == owner ? owner->symbol->index : ABSENT,
                           .slot = s->slot,
                           .length = s->length << s->shift,

                           .in_memory = s->in_memory,
                           .shared = s->shared,
                           .starred = s->starred});
}

/* Cores that write to one cache line take it from each other, even for different variables. So
 * each monitor's variables lie apart, as do globals that different routines use, and the elements
 * of a short array that processes share out. */
static void keep_apart(Routine *main, Symbol *global, const Symbol *last) {
    bool may_pad = !global->block->monitor && main->frame_slots < PADDED_UP_TO;
    if (may_pad && global->is_per_process && global->length <= LONGEST_SPREAD)
        global->shift = LINE_SHIFT;
    if (global->block->monitor != (last ? last->block->monitor : NULL) ||
        (may_pad && (global->shift || global->affinity != (last ? last->affinity : 0))))
        main->frame_slots += GAP_SLOTS;
}

static void place_locals(Generator *g, Routine *routine, const Symbols *locals, bool in_memory) {
    const Symbol *last = NULL;
    for (int32_t i = 0; i < locals->count; i++) {
        Symbol *local = locals->items[i];
        if (local->in_memory != in_memory)
            continue;
        if (routine->kind == ROUTINE_MAIN)
            keep_apart(routine, local, last);
        place_variable(g, routine, local);
        last = local;
    }
}

void frame_lay_out(Generator *g, const Block *block) {
    Routine routine = {.name = arena_duplicate(g->compiler->program_arena, block->symbol->id.text),
                       .kind = block->kind,
                       .monitor = block->monitor ? block->monitor->symbol->index : ABSENT,
                       .synchroniser = block->synchroniser == block ? block->symbol->index : ABSENT,
                       .frame_slots = HEADER_SLOTS,
                       .first_variable = g->variables.count};
    if (block->link)
        place_variable(g, &routine, block->link);
    for (int32_t i = 0; i < block->symbol->parameters.count; i++)
        place_variable(g, &routine, block->symbol->parameters.items[i]);
    routine.parameter_slots = routine.parameter_count = routine.variable_count;
    place_locals(g, &routine, &block->locals, false);
    place_locals(g, &routine, &block->locals, true);
    VECTOR_PUSH(g->arena, g->routines, routine);
}

void frame_open(Generator *g, int32_t routine) {
    Routine *r = &g->routines.items[routine];
    r->entry = g->code.count;
    r->first_register = g->registers.count;
    g->routine = routine;
    g->frame_slots = r->frame_slots;
    g->live.count = 0;
    for (int pool = 0; pool < POOL_COUNT; pool++)
        g->idle[pool].count = 0;
    for (int32_t i = 0; i < r->variable_count; i++) {
        const Variable *v = &g->variables.items[r->first_variable + i];
        RegisterKind kind = v->kind == VARIABLE_VALUE ? REGISTER_INTEGER : REGISTER_REFERENCE;
        if (!v->in_memory)
            VECTOR_PUSH(g->arena, g->registers, (Register){v->slot, kind});
    }
}

void frame_close(Generator *g) {
    Routine *r = &g->routines.items[g->routine];
    r->end = g->code.count;
    r->register_count = g->registers.count - r->first_register;
    r->frame_slots = g->frame_slots;
    for (int32_t i = r->entry; i < r->end; i++)
        if (g->code.items[i].op == OP_CALL)
            g->code.items[i].e = r->frame_slots;
}

int32_t frame_working_slots(const Generator *g) {
    return g->frame_slots - g->idle[POOL_KEPT].count;
}

static int32_t extend_frame(Generator *g, Pool pool) {
    int32_t slot = g->frame_slots;
    if (pool == POOL_HOLD) {
        g->frame_slots += HOLD_SLOTS;
    } else if (pool == POOL_TIMER) {
        g->frame_slots += TIMER_SLOTS;
    } else if (pool == POOL_SELECTION) {
        g->frame_slots += SELECTION_SLOTS + OFFER_SLOTS * g->block->widest_select;
    } else {
        g->frame_slots++;
        VECTOR_PUSH(g->arena, g->registers,
                    (Register){slot, pool == POOL_KEPT ? REGISTER_INTEGER : (RegisterKind)pool});
    }
    return slot;
}

int32_t frame_take(Generator *g, Pool pool) {
    int32_t slot = g->idle[pool].count > 0 ? VECTOR_POP(g->idle[pool]) : extend_frame(g, pool);
    VECTOR_PUSH(g->arena, g->live, (Temporary){pool, slot});
    return slot;
}

int32_t frame_level(const Generator *g) {
    return g->live.count;
}

void frame_release(Generator *g, int32_t level) {
    while (g->live.count > level) {
        Temporary temporary = VECTOR_POP(g->live);
        VECTOR_PUSH(g->arena, g->idle[temporary.pool], temporary.slot);
    }
}
