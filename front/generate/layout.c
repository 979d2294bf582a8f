/* Where in its frame each variable lies. */
#include "front/generate/generator.h"

enum { LONGEST_SPREAD = 256, PADDED_UP_TO = 1 << 20 };

static void add_variable(Generator *g, Routine *routine, Variable variable) {
    variable.name = arena_duplicate(g->compiler->program_arena, variable.name);
    variable.routine = g->routines.count;
    variable.slot = routine->frame_slots;
    variable.scope = (CodeRange){0, INT32_MAX};
    routine->frame_slots += variable.length;
    routine->variable_count++;
    VECTOR_PUSH(g->arena, g->variables, variable);
}

static void add_reference(Generator *g, Routine *routine, VariableKind kind, const char *name,
                          const Type *type) {
    add_variable(g, routine, (Variable){name, kind, type, .monitor = ABSENT, .length = 1});
}

static void add_symbol(Generator *g, Routine *routine, Symbol *s, const Type *type) {
    s->index = g->variables.count;
    s->slot = routine->frame_slots;
    add_variable(g, routine,
                 (Variable){s->name, s->storage, type, .monitor = ABSENT,
                            .length = type && type != s->type ? type->slots : symbol_slots(s),
                            .in_memory = s->in_memory, .shared = s->shared, .starred = s->starred});
}

static bool can_spread(const Symbol *global) {
    const Type *type = global->type;
    return global->is_per_process && !global->is_used_whole && type_count(type) <= LONGEST_SPREAD &&
           type_is_scalar(type->element) && type->element->kind != TYPE_CHAR;
}

static const Type *spread(const Generator *g, const Type *array) {
    Type *type = arena_copy(g->compiler->program_arena, array, sizeof *array);
    type->slots *= LINE_SLOTS;
    type->stride *= LINE_SLOTS;
    return type;
}

/* Cores that write to one cache line take it from each other, even for different variables. So
 * monitors, synchronisers and channels have lines of their own, as have globals that different
 * routines use, and the elements of a short array that processes share out. */
static bool has_own_lines(const Symbol *global) {
    return global && global->type->holds_object && !symbol_is_event(global);
}

static void add_global(Generator *g, Routine *main, Symbol *global, const Symbol *last) {
    bool may_pad = main->frame_slots < PADDED_UP_TO;
    bool is_spread = may_pad && can_spread(global);
    if (has_own_lines(global) || has_own_lines(last))
        main->frame_slots = (int32_t)slots_in_whole_lines(main->frame_slots);
    else if (may_pad && (is_spread || global->affinity != (last ? last->affinity : 0)))
        main->frame_slots += GAP_SLOTS;
    add_symbol(g, main, global, is_spread ? spread(g, global->type) : global->type);
}

/* They have their slots already. */
static void add_members(Generator *g, const Block *block) {
    for (int32_t i = 0; i < block->members.count; i++) {
        Symbol *s = block->members.items[i];
        s->index = g->variables.count;
        VECTOR_PUSH(g->arena, g->variables,
                    (Variable){block->symbol->type->fields[i].name, VARIABLE_VALUE, s->type,
                               .routine = ABSENT,
                               .monitor = block->monitor ? block->symbol->index : ABSENT,
                               .slot = s->slot, .length = s->type->slots, .scope = {0, INT32_MAX},
                               .in_memory = true, .shared = s->shared, .starred = s->starred});
    }
}

static void add_locals(Generator *g, Routine *routine, const Symbols *locals, bool in_memory) {
    const Symbol *last = NULL;
    for (int32_t i = 0; i < locals->count; i++) {
        Symbol *local = locals->items[i];
        if (local->in_memory != in_memory || local == local->block->own_index)
            continue;
        if (routine->kind == ROUTINE_MAIN)
            add_global(g, routine, local, last);
        else
            add_symbol(g, routine, local, local->type);
        last = local;
    }
}

static void add_parameters(Generator *g, Routine *routine, const Block *block) {
    if (block->link)
        add_symbol(g, routine, block->link, NULL);
    if (block->own_index && block->synchroniser)
        add_symbol(g, routine, block->own_index, block->own_index->type);
    if (returns_in_room(block))
        add_reference(g, routine, VARIABLE_LINK, "", NULL);
    for (int32_t i = 0; i < block->symbol->parameters.count; i++) {
        Symbol *formal = block->symbol->parameters.items[i];
        if (is_copied_by_callee(formal))
            add_reference(g, routine, VARIABLE_ARGUMENT, formal->name, formal->type);
        else
            add_symbol(g, routine, formal, formal->type);
    }
    routine->parameter_count = routine->variable_count;
    routine->parameter_slots = routine->frame_slots - HEADER_SLOTS;
}

static void add_copies(Generator *g, Routine *routine, const Symbols *formals) {
    for (int32_t i = 0; i < formals->count; i++)
        if (is_copied_by_callee(formals->items[i]))
            add_symbol(g, routine, formals->items[i], formals->items[i]->type);
}

void lay_out_frame(Generator *g, const Block *block) {
    Routine routine = {.name = arena_duplicate(g->compiler->program_arena, block->symbol->name),
                       .kind = block->kind,
                       .monitor = block->monitor ? block->monitor->symbol->index : ABSENT,
                       .synchroniser = block->synchroniser == block ? block->symbol->index : ABSENT,
                       .frame_slots = HEADER_SLOTS,
                       .first_variable = g->variables.count};
    add_parameters(g, &routine, block);
    add_locals(g, &routine, &block->locals, false);
    add_copies(g, &routine, &block->symbol->parameters);
    add_locals(g, &routine, &block->locals, true);
    VECTOR_PUSH(g->arena, g->routines, routine);
    add_members(g, block);
}
