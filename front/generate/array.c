/* Bounds, elements and slices. */
#include "front/generate/generator.h"

static bool is_open(const Type *type) {
    return type->kind == TYPE_OPEN_ARRAY;
}

int32_t array_low(Generator *g, Place array) {
    return array.bounds ? array.bounds[0] : emit_constant(g, array.at, array.type->low);
}

int32_t array_count(Generator *g, Place array) {
    return array.bounds ? array.bounds[1] : emit_constant(g, array.at, type_count(array.type));
}

Place array_row(Place array) {
    array.type = array.type->element;
    array.bounds = array.bounds && is_open(array.type) ? array.bounds + 2 : NULL;
    return array;
}

/* A register with the bytes from one open row to the next. Each starts a slot. */
static int32_t row_bytes(Generator *g, Place array) {
    Place row = array_row(array);
    int32_t bytes = array_bytes(g, row);
    if (row.type->stride != 1)
        return bytes;
    EMIT(g, array.at, OP_ADD_K, .a = bytes, .b = bytes, .k = SLOT_BYTES - 1);
    return EMIT_INTEGER(g, array.at, OP_AND, .b = bytes,
                        .c = emit_constant(g, array.at, -SLOT_BYTES));
}

int32_t array_bytes(Generator *g, Place array) {
    int32_t count = array_count(g, array);
    if (is_open(array.type->element))
        return EMIT_INTEGER(g, array.at, OP_MULTIPLY, .b = count, .c = row_bytes(g, array));
    return EMIT_INTEGER(g, array.at, OP_MULTIPLY_K, .b = count, .k = array.type->stride);
}

Place array_nth(Generator *g, Place array, int32_t offset) {
    Place element = array_row(array);
    if (is_open(element.type))
        offset = EMIT_INTEGER(g, array.at, OP_MULTIPLY, .b = offset, .c = row_bytes(g, array));
    element.base = EMIT_REFERENCE(g, array.at, OP_OFFSET, .b = array.base, .c = offset,
                                  .k = is_open(element.type) ? 1 : array.type->stride);
    return element;
}

/* Elements */

/* Returns a register with how many elements come before the one that `index` names. */
static int32_t check_subscript(Generator *g, Place array, int32_t index, int32_t count) {
    bool is_named_by_site = !array.variable || array.variable->type->height == array.type->height;
    int32_t address = is_named_by_site ? ABSENT : place_resolved(g, array).base;
    int32_t low = array_low(g, array), offset = frame_take(g, POOL_INTEGER);
    EMIT_ON(g, array, OP_SUBSCRIPT, .a = offset, .b = low, .c = count, .d = index, .e = address);
    return offset;
}

Place array_element(Generator *g, Place array, int32_t index) {
    if (array.type->kind == TYPE_STRING) {
        int32_t offset = check_subscript(g, array, index, string_length(g, array));
        return array_nth(g, string_chars(g, array), offset);
    }
    if (is_open(array.type) || array.type->stride / SLOT_BYTES > UINT8_MAX) {
        array = place_resolved(g, array);
        return array_nth(g, array, check_subscript(g, array, index, array_count(g, array)));
    }
    Place element = array_row(array);
    element.array = array.type;
    element.index = index;
    return (type_is_scalar(element.type) || element.type->kind == TYPE_CONDITION) &&
                   array.type->stride > 1
               ? element
               : place_resolved(g, element);
}

static Place char_of_literal(Generator *g, const Expr *e) {
    Span span = generate_span(g, e->left, false);
    Place chars = place_referred_to(span.bytes, &type_text, e->at);
    return array_nth(g, chars, check_subscript(g, chars, generate_value(g, e->right), span.length));
}

static bool is_at_known_slot(const Expr *e) {
    const Type *array = e->left->type;
    return array->kind == TYPE_ARRAY && array->stride > 1 && e->right->kind == EXPR_CONSTANT &&
           e->right->value >= array->low && e->right->value <= array->high;
}

static Place element_at_known_slot(Place array, int64_t subscript) {
    Place element = array_row(array);
    element.slot += (int32_t)((subscript - array.type->low) * (array.type->stride / SLOT_BYTES));
    return element;
}

/* Reaching a variable has no effect, so it waits until after the subscript, and holds no temporary
 * meanwhile. */
Place generate_part(Generator *g, const Expr *e) {
    if (e->kind != EXPR_ELEMENT)
        return generate_place(g, e);
    int32_t index =
        e->left->kind == EXPR_VARIABLE && !e->left->instance ? generate_value(g, e->right) : ABSENT;
    Place array = generate_place(g, e->left);
    array.at = e->at;
    return array_element(g, array, index == ABSENT ? generate_value(g, e->right) : index);
}

Place generate_element(Generator *g, const Expr *e) {
    if (e->left->kind == EXPR_LITERAL)
        return char_of_literal(g, e);
    return is_at_known_slot(e) ? element_at_known_slot(generate_place(g, e->left), e->right->value)
                               : generate_part(g, e);
}

Place generate_slice(Generator *g, const Expr *e) {
    Place array = place_resolved(g, generate_place(g, e->left)), slice = array;
    int32_t first = generate_value(g, e->right), last = generate_value(g, e->third);
    int32_t low = array_low(g, array), count = array_count(g, array);
    array.at = e->at;
    EMIT_ON(g, array, OP_SLICE, .c = emit_list_of_four(g, first, last, low, count),
            .e = array.base);

    int32_t *bounds = arena_allocate(g->arena, (size_t)e->type->slots * sizeof *bounds);
    bounds[0] = first;
    bounds[1] = EMIT_INTEGER(g, e->at, OP_SUBTRACT, .b = last, .c = first);
    EMIT(g, e->at, OP_ADD_K, .a = bounds[1], .b = bounds[1], .k = 1);
    for (int32_t i = 2; i < e->type->slots - 1; i++)
        bounds[i] = array.bounds[i];
    slice.type = e->type;
    slice.bounds = bounds;
    slice.base =
        array_nth(g, array, EMIT_INTEGER(g, e->at, OP_SUBTRACT, .b = first, .c = low)).base;
    return slice;
}

/* Going through them all */

Sweep sweep_open(Generator *g, Position at, int32_t first, int32_t end) {
    Sweep sweep = {at, .done = NEW_LABEL};
    sweep.counter =
        first == ABSENT ? emit_constant(g, at, 0) : EMIT_INTEGER(g, at, OP_MOVE, .b = first);
    sweep.last = EMIT_INTEGER(g, at, OP_SUBTRACT_K, .b = end, .k = 1);
    EMIT_JUMP(g, at, &sweep.done, OP_JUMP_LESS, .a = sweep.last, .b = sweep.counter);
    sweep.top = emit_top(g);
    return sweep;
}

void sweep_close(Generator *g, Sweep sweep) {
    EMIT(g, sweep.at, OP_FOR_UP, .cost = emit_cost_since(g, sweep.top), .a = sweep.counter,
         .b = sweep.last, .c = sweep.top.index);
    emit_label(g, sweep.done);
}
