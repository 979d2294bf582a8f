/* Copying and comparing strings, arrays and records. What is plain memory goes as a block, and all
 * else a scalar at a time, in order. */
#include "front/generate/generator.h"

static bool is_block(const Generator *g, Place place) {
    return place.base != IN_REGISTERS && !place_is_shared(g, place);
}

/* The verifier must be able to stop a process between any two writes that outlive it. */
bool place_takes_block(const Generator *g, Place place) {
    bool may_be_stopped = g->compiler->options.purpose == FOR_VERIFYING && g->model->stops &&
                          g->block->processes != NO_PROCESS;
    return is_block(g, place) && (!may_be_stopped || place.is_private || place.base == BASE_FRAME);
}

static bool has_open_bounds(Place a, Place b) {
    return a.type->kind == TYPE_OPEN_ARRAY || b.type->kind == TYPE_OPEN_ARRAY;
}

/* With the operands d and k that give the size of either. */
static Instruction sized(Generator *g, Opcode op, Place a, Place b) {
    const Type *type = a.type->kind == TYPE_OPEN_ARRAY ? b.type : a.type;
    if (type->kind == TYPE_OPEN_ARRAY)
        return (Instruction){op, .d = array_bytes(g, a)};
    return (Instruction){op, .d = ABSENT,
                         .k = has_open_bounds(a, b) ? type_count(type) * type->stride
                                                    : (int64_t)type->slots * SLOT_BYTES};
}

/* Returns what is left of the allowance, or less than 0. An array's loop counts its element once.
 */
static int32_t spend_on_fields(const Type *type, int32_t allowance) {
    while (type_is_array(type))
        type = type->element;
    for (int32_t i = 0; i < type->field_count && allowance >= 0; i++)
        allowance = spend_on_fields(type->fields[i].type, allowance - 1);
    return allowance;
}

/* Each line of a declaration can double a record's fields, and each field takes its own code. */
void require_few_fields(Generator *g, Place record) {
    if (spend_on_fields(record.type, MAX_UNROLLED_FIELDS) < 0)
        report_fatal(g->compiler, record.at,
                     "this record is too large to go a field at a time: the limit is %d fields, "
                     "with those of the records in it, so use arrays",
                     MAX_UNROLLED_FIELDS);
}

/* Copying */

static void copy(Generator *g, Place to, Place from);

static void copy_elements(Generator *g, Place to, Place from, int32_t count) {
    Sweep sweep = sweep_open(g, to.at, ABSENT, count);
    Place source = array_nth(g, from, sweep.counter);
    copy(g, array_nth(g, to, sweep.counter), source);
    sweep_close(g, sweep);
}

static void copy_fields(Generator *g, Place to, Place from) {
    const Field *fields = to.type->fields;
    require_few_fields(g, to);
    for (int32_t i = 0; i < to.type->field_count; i++)
        copy(g, place_of_field(to, &fields[i]), place_of_field(from, &fields[i]));
}

/* Whoever reads it meanwhile finds no more chars than have been written. */
static void copy_string(Generator *g, Place to, Place from) {
    int32_t length = string_length(g, from);
    Place chars = string_chars(g, to);
    copy_elements(g, chars, string_chars(g, from), length);
    int32_t old_length = to.is_private ? ABSENT : string_length(g, to);
    place_store(g, string_length_place(to), length);
    if (old_length == ABSENT)
        return;
    Sweep tail = sweep_open(g, to.at, length, old_length);
    Place stale = array_nth(g, chars, tail.counter);
    place_store(g, stale, emit_constant(g, to.at, 0));
    sweep_close(g, tail);
}

static bool may_be_slice(Place place) {
    return place.type->kind == TYPE_OPEN_ARRAY && symbol_is_reference(place.variable);
}

static void copy_block(Generator *g, Place to, Place from) {
    Instruction block = sized(g, OP_COPY, to, from);
    block.a = place_resolved(g, to).base;
    block.b = place_resolved(g, from).base;
    emit(g, to.at, to.variable, to.type, block);
}

/* Two slices may overlap, and then the order shows. */
static void copy(Generator *g, Place to, Place from) {
    int32_t level = frame_level(g);
    if (type_is_scalar(to.type) && to.base == IN_REGISTERS) {
        place_load(g, from, to.slot);
    } else if (type_is_scalar(to.type)) {
        place_store(g, to, place_value(g, from));
    } else if (place_takes_block(g, to) && is_block(g, from) &&
               !(may_be_slice(to) && may_be_slice(from))) {
        copy_block(g, to, from);
    } else if (to.type->kind == TYPE_STRING) {
        copy_string(g, to, from);
    } else if (to.type->kind == TYPE_RECORD) {
        copy_fields(g, to, from);
    } else {
        to = place_resolved(g, to);
        from = place_resolved(g, from);
        copy_elements(g, to, from, array_count(g, to));
    }
    frame_release(g, level);
}

void generate_copy(Generator *g, Place to, Place from) {
    for (Place a = to, b = from; has_open_bounds(a, b); a = array_row(a), b = array_row(b)) {
        int32_t count = array_count(g, a);
        EMIT_ON(g, to, OP_SAME_SIZE, .a = count, .b = array_count(g, b));
    }
    copy(g, to, from);
}

void generate_assignment(Generator *g, Place to, const Expr *value) {
    if (to.type->kind == TYPE_STRING)
        generate_text_into(g, to, value);
    else if (!type_is_scalar(to.type))
        generate_copy(g, to, generate_source(g, value));
    else if (to.base == IN_REGISTERS)
        generate_into(g, value, to.slot);
    else
        place_store(g, to, generate_value(g, value));
}

/* Operands */

Place generate_source(Generator *g, const Expr *e) {
    Place place = generate_place(g, e);
    const Place *kept = assertion_keeps(g, e, false);
    if (kept)
        generate_copy(g, *kept, place);
    return kept ? *kept : place;
}

static Place copy_in_scratch(Generator *g, Place place, const Type *type) {
    Place room = scratch_take(g, type, place.at);
    generate_copy(g, room, place);
    return room;
}

Place place_steadied(Generator *g, Place place, bool may_change) {
    bool is_unsteady = place_is_shared(g, place) || (may_change && place.variable);
    return is_unsteady ? copy_in_scratch(g, place, place.type) : place;
}

Place generate_whole(Generator *g, const Expr *e, const Type *type, bool may_change) {
    if (type_same(e->type, type))
        return place_steadied(g, generate_source(g, e), may_change);
    Place room = scratch_take(g, type, e->at);
    generate_assignment(g, room, e);
    return room;
}

/* The variable whose memory serves as the value, or NULL. */
static const Symbol *holder_of(const Expr *e) {
    while (e->kind == EXPR_CUT || e->kind == EXPR_ITEM)
        e = e->left;
    return type_is_scalar(e->type) ? NULL : expr_root(e);
}

static bool is_exposed(const Symbol *variable) {
    return variable->escapes || symbol_is_reference(variable);
}

bool expr_is_exposed(const Expr *e) {
    return holder_of(e) && is_exposed(holder_of(e));
}

bool expr_may_overlap(const Expr *e, const Symbol *variable) {
    const Symbol *holder = holder_of(e);
    if (!holder || !variable)
        return false;
    return holder == variable || (is_exposed(holder) && is_exposed(variable) &&
                                  (symbol_is_reference(holder) || symbol_is_reference(variable)));
}

bool expr_alters_others(const Expr *e) {
    if (!(e->involves & INVOLVES_CALL))
        return false;
    FOR_EACH_OPERAND (operand, e)
        if (expr_alters_others(operand))
            return true;
    return e->kind == EXPR_CALL && (e->symbol->body->alters_others || e->symbol->body->monitor);
}

/* Comparing */

static void compare(Generator *g, Place a, Place b, Label *different);

static void compare_scalars(Generator *g, Place a, Place b, Label *different) {
    int32_t x = place_value(g, a), y = place_value(g, b);
    if (a.type->kind == TYPE_REAL)
        EMIT_JUMP(g, a.at, different, OP_JUMP_EQUAL_K,
                  .a = EMIT_INTEGER(g, a.at, OP_EQUAL_REAL, .b = x, .c = y));
    else
        EMIT_JUMP(g, a.at, different, OP_JUMP_UNEQUAL, .a = x, .b = y);
}

static void compare_blocks(Generator *g, Place a, Place b, Label *different) {
    Instruction same = sized(g, OP_SAME, a, b);
    same.b = place_resolved(g, a).base;
    same.c = place_resolved(g, b).base;
    EMIT_JUMP(g, a.at, different, OP_JUMP_EQUAL_K, .a = emit_result(g, a.at, POOL_INTEGER, same));
}

static void compare_strings(Generator *g, Place a, Place b, Label *different) {
    int32_t level = scratch_level(g);
    Span x = string_span(g, a, false), y = string_span(g, b, false);
    int32_t order = EMIT_INTEGER(g, a.at, OP_COMPARE,
                                 .c = emit_list_of_four(g, x.bytes, x.length, y.bytes, y.length));
    scratch_release(g, level);
    EMIT_JUMP(g, a.at, different, OP_JUMP_UNEQUAL_K, .a = order);
}

static void compare_elements(Generator *g, Place a, Place b, Label *different) {
    a = place_resolved(g, a);
    b = place_resolved(g, b);
    Sweep sweep = sweep_open(g, a.at, ABSENT, array_count(g, a));
    Place first = array_nth(g, a, sweep.counter);
    compare(g, first, array_nth(g, b, sweep.counter), different);
    sweep_close(g, sweep);
}

static void compare_fields(Generator *g, Place a, Place b, Label *different) {
    const Field *fields = a.type->fields;
    require_few_fields(g, a);
    for (int32_t i = 0; i < a.type->field_count; i++)
        compare(g, place_of_field(a, &fields[i]), place_of_field(b, &fields[i]), different);
}

static void compare(Generator *g, Place a, Place b, Label *different) {
    int32_t level = frame_level(g);
    if (type_is_scalar(a.type))
        compare_scalars(g, a, b, different);
    else if (is_block(g, a) && is_block(g, b) && !a.type->compares_by_scalars)
        compare_blocks(g, a, b, different);
    else if (a.type->kind == TYPE_STRING)
        compare_strings(g, a, b, different);
    else if (a.type->kind != TYPE_RECORD)
        compare_elements(g, a, b, different);
    else
        compare_fields(g, a, b, different);
    frame_release(g, level);
}

void branch_unless_same(Generator *g, const Expr *comparison, Label *different) {
    int32_t level = scratch_level(g);
    Place left = generate_source(g, comparison->left);
    if (left.type->kind != TYPE_OPEN_ARRAY && expr_is_exposed(comparison->left) &&
        expr_alters_others(comparison->right))
        left = place_steadied(g, left, true);
    Place right = generate_source(g, comparison->right);
    for (Place a = left, b = right; has_open_bounds(a, b); a = array_row(a), b = array_row(b)) {
        int32_t count = array_count(g, a);
        EMIT_JUMP(g, comparison->at, different, OP_JUMP_UNEQUAL, .a = count,
                  .b = array_count(g, b));
    }
    compare(g, left, right, different);
    scratch_release(g, level);
}
