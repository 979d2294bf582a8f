/* Monitors and synchronisers. Each declaration makes a type, whose fields are its members. Unless
 * it declares just that, it also makes a global of the type, or an array of them. */
#include <limits.h>

#include "front/check/checker.h"

/* The type */

static Field *fields_of(Checker *ck, const Symbols *members) {
    Arena *arena = ck->compiler->program_arena;
    Field *fields = arena_allocate(arena, (size_t)members->count * sizeof *fields);
    for (int32_t i = 0; i < members->count; i++) {
        const Symbol *s = members->items[i];
        fields[i] =
            (Field){arena_duplicate(arena, s->name), s->type, s->slot, .starred = s->starred};
    }
    return fields;
}

/* Those of one kind, in order. Returns the slot after them. */
static int64_t place_members(Checker *ck, const Block *block, SymbolKind kind, Symbols *placed,
                             int64_t slot) {
    for (int32_t i = 0; i < block->members.count && slot <= MAX_FRAME_SLOTS; i++) {
        Symbol *s = block->members.items[i];
        if (s->kind != kind || s->flawed)
            continue;
        s->slot = (int32_t)slot;
        slot += s->type->slots;
        VECTOR_PUSH(ck->compiler->scratch, *placed, s);
    }
    return slot;
}

static uint64_t awaited_slots(const Block *block) {
    uint64_t slots = 0;
    int64_t first = 0;
    for (int32_t i = 0; i < block->members.count && !block->awaits_more; i++) {
        const Symbol *s = block->members.items[i];
        if (s->kind != SYMBOL_VARIABLE || s->flawed)
            continue;
        int64_t end = first + s->type->slots;
        if (s->is_awaited && end > (int64_t)sizeof slots * CHAR_BIT)
            return 0;
        for (; s->is_awaited && first < end; first++)
            slots |= (uint64_t)1 << first;
        first = end;
    }
    return slots;
}

/* A monitor's variables lie together, so that they can be copied. */
static void lay_out_members(Checker *ck, Block *block, Type *type) {
    Symbols placed = {0};
    block->awaited_slots = awaited_slots(block);
    int64_t first = type->slots + (block->awaits ? AWAIT_SLOTS : 0) +
                    __builtin_popcountll(block->awaited_slots);
    int64_t end = place_members(ck, block, SYMBOL_VARIABLE, &placed, first);
    block->member_slots = (int32_t)(end - first);
    end = place_members(ck, block, block->monitor ? SYMBOL_CONDITION : SYMBOL_ENTRY, &placed, end);
    block->members = placed;
    type_complete(type, fields_of(ck, &placed), placed.count, end);
}

static Symbol *new_owner(Checker *ck, const Decl *d, const char *name) {
    bool is_monitor = d->kind == DECL_MONITOR;
    Symbols *all = is_monitor ? &ck->model->monitors : &ck->model->synchronisers;
    Symbol *s = check_new_block_owner(ck, is_monitor ? SYMBOL_MONITOR : SYMBOL_SYNCHRONISER,
                                      is_monitor ? ROUTINE_MONITOR_BODY : ROUTINE_SYNCHRONISER, d);
    Type *type = type_new_object(ck->compiler, is_monitor ? TYPE_MONITOR : TYPE_SYNCHRONISER,
                                 is_monitor ? MONITOR_SLOTS : SYNCHRONISER_SLOTS,
                                 arena_duplicate(ck->compiler->program_arena, name));
    s->type = type;
    s->index = type->number = all->count;
    VECTOR_PUSH(ck->compiler->scratch, *all, s);
    *(is_monitor ? &s->body->monitor : &s->body->synchroniser) = s->body;
    s->body->signal = d->signal;
    s->body->is_instantiated = d->is_type || d->bounds;
    return s;
}

/* Its text may name its own type, whose size is not known until the end. */
static void check_members(Checker *ck, Symbol *owner, const Decl *d, int32_t types_before) {
    Block *block = owner->body;
    check_block(ck, block, d);
    if (block->monitor && block->own_index && block->own_index->is_named)
        check_add_member(ck, block->own_index);
    lay_out_members(ck, block, (Type *)owner->type);
    types_remeasure(ck->compiler, types_before);
}

/* The global */

static void add_own_index(Checker *ck, Block *block, const Decl *d, const Type *array) {
    Symbol *s = block->own_index =
        scope_new_symbol(ck, SYMBOL_VARIABLE, (Ident){.text = "index", .at = d->id.at});
    s->type = array ? array->index->base : NULL;
    s->flawed = !array;
    s->block = s->frame = block;
    s->is_formal = true;
    if (block->synchroniser == block)
        VECTOR_PUSH(ck->compiler->scratch, block->locals, s);
}

static Symbol *declare_global(Checker *ck, const Decl *d) {
    int32_t types_before = ck->compiler->types_with_objects.count;
    Symbol *owner = new_owner(ck, d, d->id.text),
           *variable = scope_new_symbol(ck, SYMBOL_VARIABLE, d->id);
    owner->variable = variable;
    variable->frame = ck->block;
    variable->type = check_dimensions(ck, d->bounds, owner->type, NULL);
    owner->flawed |= !variable->type;
    if (d->bounds)
        add_own_index(ck, owner->body, d, variable->type);
    check_bind_declared(ck, owner, d);
    check_members(ck, owner, d, types_before);
    check_room(ck, variable);
    VECTOR_PUSH(ck->compiler->scratch, ck->block->locals, variable);
    return variable;
}

Expr *check_instance(Checker *ck, Resolved name) {
    Position at = name.reference->at;
    const Block *owner = name.symbol->block;
    if (name.holder)
        return check_selectors(
            ck, MAKE(ck, VARIABLE, .at = at, .type = name.holder->type, .symbol = name.holder),
            name.reference->selectors, name.member);
    if (name.symbol->kind != SYMBOL_ENTRY || !owner->own_index)
        return NULL;
    Symbol *all = owner->symbol->variable;
    if (!all->type)
        return FAILED(ck, at);
    return MAKE(ck, ELEMENT, .at = at, .type = owner->symbol->type,
                .left = MAKE(ck, VARIABLE, .at = at, .type = all->type, .symbol = all),
                .right = MAKE(ck, VARIABLE, .at = at, .type = owner->own_index->type,
                              .symbol = owner->own_index));
}

/* Monitors */

const Type *check_monitor_type(Checker *ck, const Decl *d, const char *name,
                               struct Template *template) {
    int32_t types_before = ck->compiler->types_with_objects.count;
    Symbol *owner = new_owner(ck, d, name), *s = scope_new_symbol(ck, SYMBOL_TYPE, d->id);
    s->type = owner->type;
    s->template = template;
    if (template)
        template_note_type(template, s->type);
    check_bind_declared(ck, s, d);
    check_members(ck, owner, d, types_before);
    return owner->type;
}

const Decl *declare_monitor(Checker *ck, const Decl *d) {
    if (ck->block->kind != ROUTINE_MAIN)
        ERROR_AT(ck, d->id.at, "monitors in main block only: '%s' is inside '%s'", d->id.text,
                 ck->block->symbol->name);
    check_old_limit(ck, d, ck->model->monitors.count, 1, STD_MAX_MONITORS, "monitor declarations");
    if (d->formals) {
        declare_template(ck, d);
    } else if (d->is_type) {
        check_monitor_type(ck, d, d->id.text, NULL);
    } else {
        Symbol *variable = declare_global(ck, d);
        check_add_to_prologue(ck, STMT(ck, DECLARE, .at = d->id.at,
                                       .list = MAKE(ck, VARIABLE, .at = d->id.at,
                                                    .type = variable->type, .symbol = variable)));
    }
    return d;
}

/* Synchronisers */

const Decl *declare_synchroniser(Checker *ck, const Decl *d) {
    if (ck->block->kind != ROUTINE_MAIN)
        ERROR_AT(ck, d->id.at, "%s: '%s' is inside '%s'",
                 ck->block->synchroniser ? "no nested synchronisers"
                                         : "synchroniser only in main block",
                 d->id.text, ck->block->symbol->name);
    declare_global(ck, d);
    return d;
}

const Decl *declare_entry(Checker *ck, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_ENTRY, d->id);
    int32_t slots = (int32_t)slots_in_whole_lines(ENTRY_SLOTS + ck->model->call_levels);
    s->flawed = ck->block->kind != ROUTINE_SYNCHRONISER;
    if (s->flawed && d->opens_section)
        ERROR_AT(ck, d->id.at,
                 "entry points only in synchronisers: '%s' is not at the outer level of one",
                 d->id.text);
    s->type = check_dimensions(ck, d->bounds,
                               type_new_object(ck->compiler, TYPE_ENTRY, slots, "entry"), NULL);
    s->flawed |= !s->type;
    s->parameters = check_formals(ck, d->formals, &s->flawed);
    check_old_limit(ck, d, ck->entry_count++, 1, STD_MAX_ENTRIES, "entry points");
    check_add_member(ck, s);
    check_bind_declared(ck, s, d);
    return d;
}
