/* Declarations of variables, events and conditions. */
#include "front/check/checker.h"

void check_room(Checker *ck, Symbol *variable) {
    Block *frame = variable->block;
    if (symbol_slots(variable) <= MAX_FRAME_SLOTS - frame->variable_slots) {
        frame->variable_slots += symbol_slots(variable);
        return;
    }
    ERROR_AT(ck, variable->at,
             "'%s' is too large: the variables of a block may fill %d words of %d bytes in all",
             variable->name, MAX_FRAME_SLOTS, SLOT_BYTES);
    variable->flawed = true;
}

static Symbol *new_variable(Checker *ck, Ident id, const Type *type) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_VARIABLE, id);
    s->type = type;
    s->flawed = !type;
    s->frame = ck->block;
    s->storage = type && type->kind == TYPE_OPEN_ARRAY ? VARIABLE_DESCRIPTOR : VARIABLE_VALUE;
    ck->block->has_extents |= s->storage == VARIABLE_DESCRIPTOR;
    ck->block->has_instances |= type && type->holds_monitor;
    check_room(ck, s);
    return s;
}

void check_add_member(Checker *ck, Symbol *s) {
    s->frame = ck->model->blocks.items[MAIN_ROUTINE];
    s->in_memory = true;
    VECTOR_PUSH(ck->compiler->scratch, s->block->members, s);
}

Symbol *check_new_local(Checker *ck, Ident id, const Type *type) {
    Symbol *s = new_variable(ck, id, type);
    if (ck->block->kind == ROUTINE_MONITOR_BODY)
        check_add_member(ck, s);
    else
        VECTOR_PUSH(ck->compiler->scratch, ck->block->locals, s);
    return s;
}

Symbol *check_new_room(Checker *ck, Position at, const Type *element) {
    Symbol *s = new_variable(ck, (Ident){.text = "", .at = at},
                             type_new_open_array(ck->compiler, &type_integer, element));
    VECTOR_PUSH(ck->compiler->scratch, ck->block->locals, s);
    return s;
}

/* First values */

static bool is_made_of(const Type *type, const Type *part) {
    while (!type_same(type, part) && type_is_array(type))
        type = type->element;
    return type_same(type, part);
}

/* The value is for the whole of a variable if it can be, and else for each element. */
static const Type *part_to_fill(const Expr *value, const Type *whole) {
    const Type *part = whole;
    while (type_is_array(part) && !check_converts(value, part))
        part = part->element;
    return check_converts(value, part) || !type_is_array(value->type) ? part : whole;
}

static void check_first_value(Checker *ck, Stmt *s) {
    s->filled = part_to_fill(s->value, s->list->type);
    const Type *wanted = s->filled;
    for (const Expr *other = s->list->next; other; other = other->next)
        wanted = is_made_of(other->type, s->filled) ? wanted : other->type;
    s->value = wanted == s->filled
                   ? check_conversion(ck, s->value, wanted, "the first value")
                   : check_reject(ck, s->value, "the first value", NOUN(ck, wanted));
}

static bool has_run_time_bounds(const Checker *ck) {
    RoutineKind kind = ck->block->kind;
    return kind != ROUTINE_MAIN && kind != ROUTINE_MONITOR_BODY && !ck->compiler->options.std_1984;
}

static bool check_may_declare(Checker *ck, const Decl *d, const Type *type) {
    if (!type || !type->holds_object || !ck->block->monitor)
        return true;
    if (type->holds_monitor)
        ERROR_AT(ck, d->id.at, "no monitors in monitors: the instance '%s' stands in '%s'",
                 d->id.text, ck->block->monitor->symbol->name);
    else
        check_outside_monitors(ck, d->id.at);
    return false;
}

static Expr *new_declared(Checker *ck, const Decl *d, const Type *type) {
    Expr *bounds = NULL;
    if (d->flawed || !check_may_declare(ck, d, type))
        type = NULL;
    else
        type = check_dimensions(ck, d->bounds, type, has_run_time_bounds(ck) ? &bounds : NULL);
    Expr *variable = MAKE(ck, VARIABLE, .at = d->id.at, .type = type,
                          .symbol = check_new_local(ck, d->id, type));
    variable->arguments = bounds;
    return variable;
}

/* The line's own names come into scope only after its expressions. */
const Decl *declare_variables(Checker *ck, const Decl *line) {
    Stmt *s = STMT(ck, DECLARE, .at = line->id.at);
    const Type *type =
        line->type ? check_type(ck, line->type, has_run_time_bounds(ck) ? &s->arguments : NULL)
                   : &type_integer;
    Expr **tail = &s->list;
    bool is_sound = true;
    const Decl *d = line;
    do {
        Expr *variable = new_declared(ck, d, type);
        is_sound &= !variable->symbol->flawed;
        LIST_APPEND(tail, variable);
        d = d->next;
    } while (d && d->continues_line);
    if (line->value && !line->flawed)
        s->value = check_expression(ck, line->value);
    if (s->value && s->value->type && is_sound)
        check_first_value(ck, s);
    check_add_to_prologue(ck, s);
    const Decl *last = line;
    for (const Expr *variable = s->list; variable && line; variable = variable->next) {
        check_bind_declared(ck, variable->symbol, line);
        last = line;
        line = line->next;
    }
    return last;
}

const Decl *declare_event(Checker *ck, const Decl *d) {
    if (d->opens_section && ck->block->kind == ROUTINE_MONITOR_BODY)
        ERROR_AT(ck, d->id.at, "event '%s' cannot be declared in a monitor", d->id.text);
    check_bind_declared(ck, check_new_local(ck, d->id, &type_event), d);
    return d;
}

static void count_condition(Checker *ck, const Decl *d, Symbol *s) {
    int32_t count = s->type->slots / CONDITION_SLOTS;
    if (count > MAX_CONDITIONS - ck->condition_count) {
        ERROR_AT(ck, d->id.at,
                 "too many condition variables: the limit is %d, counting each element",
                 MAX_CONDITIONS);
        return;
    }
    check_old_limit(ck, d, ck->condition_count, count, STD_MAX_CONDITIONS, "condition variables");

    ck->condition_count += count;
    check_add_member(ck, s);
}

const Decl *declare_condition(Checker *ck, const Decl *d) {
    bool is_in_place = ck->block->kind == ROUTINE_MONITOR_BODY;
    Symbol *s = scope_new_symbol(ck, SYMBOL_CONDITION, d->id);
    const Type *one = type_new_object(ck->compiler, TYPE_CONDITION, CONDITION_SLOTS, "condition");
    s->type = d->flawed ? NULL : check_dimensions(ck, d->bounds, one, NULL);
    s->flawed = !is_in_place || !s->type;
    if (!s->flawed)
        count_condition(ck, d, s);
    if (!is_in_place && d->opens_section)
        ERROR_AT(ck, d->id.at,
                 "condition variables only in monitors: '%s' is not at a monitor's outer level",
                 d->id.text);
    check_bind_declared(ck, s, d);
    return d;
}
