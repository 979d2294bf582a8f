/* Types as they are written. */
#include "front/check/checker.h"

static const Type *within_nesting(Checker *ck, const Type *type, Position at) {
    if (type->height <= MAX_TYPE_NESTING)
        return type;
    ERROR_AT(ck, at, "nested too deeply: the limit is %d types within each other",
             MAX_TYPE_NESTING);
    return NULL;
}

/* A variable's is left to check_room, which can name it. */
static const Type *within_size(Checker *ck, const Type *type, Position at) {
    if (!type || type->slots <= MAX_FRAME_SLOTS)
        return type;
    ERROR_AT(ck, at, "this type is too large: a value may fill %d words of %d bytes",
             MAX_FRAME_SLOTS, SLOT_BYTES);
    return NULL;
}

/* Ranges */

typedef struct {
    Expr *low, *high;
} Range;

static Range check_range(Checker *ck, const ExprSyntax *syntax, bool may_vary) {
    Expr *(*check)(Checker *, const ExprSyntax *) = may_vary ? check_expression : check_constant;
    Range range = {check_ordinal(ck, check(ck, syntax->left), "a bound"), check(ck, syntax->right)};
    range.high = check_conversion(ck, range.high, range.low->type ? range.low->type->base : NULL,
                                  "the last bound");
    return range;
}

static const Type *subrange(Checker *ck, Range range) {
    Compiler *c = ck->compiler;
    const Expr *low = range.low, *high = range.high;
    if (!high->type)
        return NULL;
    if (low->value <= high->value)
        return type_new_subrange(c, low->type, low->value, high->value);
    ERROR_AT(ck, low->at, "invalid subrange: its first value, %s, is above its last, %s",
             type_spell_value(c, low->type, low->value),
             type_spell_value(c, low->type, high->value));
    return NULL;
}

/* Names */

static const Type *sized_string(Checker *ck, const ExprSyntax *size) {
    const Expr *room =
        check_conversion(ck, check_constant(ck, size), &type_integer, "the room of a string");
    if (room->type && room->value < 1)
        ERROR_AT(ck, room->at, "out of range: a string needs room for at least 1 byte, not %lld",
                 (long long)room->value);
    return room->type && room->value >= 1 ? type_new_string(ck->compiler, room->value) : NULL;
}

static const Type *type_named(Checker *ck, const Reference *r) {
    Resolved name = scope_resolve(ck, r);
    const Symbol *s = name.symbol;
    if (!s)
        return NULL;
    if (s->kind != SYMBOL_TYPE) {
        Diagnostic *error =
            ERROR_AT(ck, r->at, "type conflict: '%s' is %s, not a type", s->name, symbol_noun(s));
        if (s->kind == SYMBOL_MONITOR)
            HINT(ck, error, "to have instances of it, declare it as 'monitor type %s'", s->name);
        if (s->kind == SYMBOL_CONSTANT)
            HINT(ck, error, "a range has both its ends, as in '1..%s'", s->name);
        return NULL;
    }
    if (s->template && (r->arguments || !s->type))
        return check_no_selectors(ck, name) ? check_instantiation(ck, s, r) : NULL;
    const Selector *size = name.rest;
    if (!s->block && s->type->kind == TYPE_STRING && size && size->index && !size->last &&
        !size->next && !r->arguments)
        return sized_string(ck, size->index);
    return check_no_selectors(ck, name) && check_no_arguments(ck, name) ? s->type : NULL;
}

static const Type *simple_type(Checker *ck, const ExprSyntax *syntax) {
    if (syntax->kind == SYNTAX_RANGE)
        return subrange(ck, check_range(ck, syntax, false));
    if (syntax->kind == SYNTAX_REFERENCE)
        return type_named(ck, syntax->reference);
    if (syntax->kind != SYNTAX_ERROR)
        HINT(ck, ERROR_AT(ck, syntax->at, "expected a type, but found a value"),
             "a range has both its ends, as in '1..10'");
    return NULL;
}

/* Arrays */

static const Type *open_array(Checker *ck, Range range, const Type *element, Expr **bounds) {
    range.low->next = range.high;
    range.high->next = *bounds;
    *bounds = range.low;
    return type_new_open_array(ck->compiler, range.low->type, element);
}

static const Type *index_type(Checker *ck, const ExprSyntax *syntax) {
    const Type *index = simple_type(ck, syntax);
    if (!index || (type_is_ordinal(index) && !type_uncopyable_part(index)))
        return index;
    ERROR_AT(ck, syntax->at,
             "type conflict: an array's index must be of an ordinal type, and this is %s",
             type_spell(ck->compiler, index));
    return NULL;
}

static const Type *dimension(Checker *ck, const ExprSyntax *syntax, const Type *element,
                             Expr **bounds) {
    Compiler *c = ck->compiler;
    const Type *index;
    if (syntax->kind == SYNTAX_RANGE) {
        Range range = check_range(ck, syntax, bounds != NULL);
        if (bounds && range.high->type &&
            !(expr_is_constant(range.low) && expr_is_constant(range.high)))
            return within_size(ck, element, syntax->at) ? open_array(ck, range, element, bounds)
                                                        : NULL;
        index = subrange(ck, range);
    } else {
        index = index_type(ck, syntax);
    }
    if (!index || !element)
        return NULL;
    if (!bounds || element->kind != TYPE_OPEN_ARRAY)
        return type_new_array(c, index, element);
    Range range = {expr_constant(c, syntax->at, index, index->low),
                   expr_constant(c, syntax->at, index, index->high)};
    return open_array(ck, range, element, bounds);
}

const Type *check_dimensions(Checker *ck, const ExprSyntax *indices, const Type *element,
                             Expr **bounds) {
    VECTOR(const ExprSyntax *) outer = {0};
    for (; indices; indices = indices->next)
        VECTOR_PUSH(ck->compiler->scratch, outer, indices);
    while (outer.count > 0) {
        const ExprSyntax *index = VECTOR_POP(outer);
        element = dimension(ck, index, element, bounds);
        element = element ? within_nesting(ck, element, index->at) : NULL;
    }
    return element;
}

/* Enumerations and records */

static int32_t count_members(const TypeSyntax *syntax) {
    int32_t count = 0;
    for (const Decl *d = syntax->members; d; d = d->next)
        count++;
    return count;
}

static void declare_values(Checker *ck, const Decl *values, const Type *type, bool starred) {
    int64_t value = 0;
    for (const Decl *d = values; d; d = d->next) {
        Symbol *s = scope_new_symbol(ck, SYMBOL_CONSTANT, d->id);
        s->type = type;
        s->constant = expr_constant(ck->compiler, d->id.at, type, value++);
        s->flawed = !type;
        s->starred = starred;
        check_bind_declared(ck, s, d);
    }
}

static const Type *enumeration(Checker *ck, const TypeSyntax *syntax, bool starred) {
    Arena *arena = ck->compiler->program_arena;
    const char **names = arena_allocate(arena, (size_t)count_members(syntax) * sizeof *names);
    int32_t count = 0;
    for (const Decl *d = syntax->members; d; d = d->next)
        names[count++] = arena_duplicate(arena, d->id.text);
    const Type *type = type_new_enumeration(ck->compiler, names, count);
    declare_values(ck, syntax->members, type, starred);
    return type;
}

/* A scope of their own finds any that is named twice. */
static bool has_distinct_fields(Checker *ck, const TypeSyntax *syntax) {
    int32_t errors = ck->compiler->error_count;
    Block *block = ck->block;
    ck->block = NULL;
    scope_open(ck);
    for (const Decl *d = syntax->members; d; d = d->next)
        scope_bind(ck, d->id.name, scope_new_symbol(ck, SYMBOL_FIELD, d->id));
    scope_close(ck);
    ck->block = block;
    return ck->compiler->error_count == errors;
}

static const Type *record(Checker *ck, const TypeSyntax *syntax) {
    Arena *arena = ck->compiler->program_arena;
    Field *fields = arena_allocate(arena, (size_t)count_members(syntax) * sizeof *fields);
    const Type *type = NULL;
    int32_t count = 0;
    bool is_sound = has_distinct_fields(ck, syntax);
    for (const Decl *d = syntax->members; d; d = d->next) {
        type = d->continues_line ? type : check_type(ck, d->type, NULL);
        is_sound &= type && !d->flawed;
        fields[count++] = (Field){arena_duplicate(arena, d->id.text), .type = type};
    }
    if (!is_sound)
        return NULL;
    type = type_new_record(ck->compiler, fields, count);
    scope_bind_fields(ck, type, syntax->members);
    return within_nesting(ck, type, syntax->at);
}

const Type *check_type(Checker *ck, const TypeSyntax *syntax, Expr **bounds) {
    switch (syntax->kind) {
    case SYNTAX_ENUMERATION:
        return enumeration(ck, syntax, false);
    case SYNTAX_CHANNEL:
        return check_channel_type(ck, syntax);
    case SYNTAX_RECORD:
        return record(ck, syntax);
    case SYNTAX_ATOMIC_TYPE:
        return check_atomic_type(ck, syntax);
    case SYNTAX_ARRAY:
        return check_dimensions(ck, syntax->simple, check_type(ck, syntax->element, bounds),
                                bounds);
    case SYNTAX_OPEN_ARRAY:
        HINT(ck, ERROR_AT(ck, syntax->at, "only a parameter can be an array with no bounds"),
             "give them, as in 'array [1..10] of integer'");
        return NULL;
    default:
        declare_values(ck, syntax->members, NULL, false); /* of an enumeration that did not parse */
        return simple_type(ck, syntax->simple);
    }
}

static bool names_another_type(const TypeSyntax *syntax) {
    return syntax->kind == SYNTAX_ATOMIC_TYPE ||
           (syntax->kind == SYNTAX_SIMPLE_TYPE && syntax->simple->kind == SYNTAX_REFERENCE);
}

/* A type that was made just now is still the checker's to name. */
const Type *check_named_type(Checker *ck, const Decl *d) {
    const Type *type = d->type->kind == SYNTAX_ENUMERATION
                           ? enumeration(ck, d->type, d->starred)
                           : within_size(ck, check_type(ck, d->type, NULL), d->type->at);
    if (type && !names_another_type(d->type))
        ((Type *)type)->name = arena_duplicate(ck->compiler->program_arena, d->id.text);
    return type;
}

const Type *check_passed_type(Checker *ck, const TypeSyntax *syntax, bool may_be_open) {
    if (!syntax)
        return &type_integer;
    if (syntax->kind != SYNTAX_OPEN_ARRAY || !may_be_open)
        return within_size(ck, check_type(ck, syntax, NULL), syntax->at);
    const Type *element = check_passed_type(ck, syntax->element, true);
    return element ? within_nesting(ck, type_new_open_array(ck->compiler, &type_integer, element),
                                    syntax->at)
                   : NULL;
}
