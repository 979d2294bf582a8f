/* Follows each reference from where it is made to where it is used. The compiler never uses a
 * temporary above the instruction that sets it, so one pass in order of code is enough. */
#include <stdlib.h>

#include "verifier_parts.h"

/* What lies at a place. */
typedef struct {
    int64_t bytes;   /* to the end of the object, at most */
    CodeRange scope; /* where the object exists */
} Object;

static const Object unknown = {INT64_MAX, {0, INT32_MAX}};

typedef struct {
    Verifier *v;
    Object *referents; /* for each register */
    int32_t index;     /* of the instruction in hand */
} Walk;

static Object *referent(const Walk *w, int32_t slot) {
    return &w->referents[register_in_slot(w->v->program, w->v->routine, slot)];
}

static int64_t bytes_of(const Type *type) {
    return type->kind == TYPE_CHAR ? 1 : (int64_t)type->slots * SLOT_BYTES;
}

static Object referent_of(const Variable *holder) {
    bool is_typed = holder->kind == VARIABLE_REFERENCE || holder->kind == VARIABLE_ARGUMENT;
    return is_typed ? (Object){bytes_of(holder->type), unknown.scope} : unknown;
}

static Object in_scratch(const Walk *w, int32_t slot) {
    const Routine *routine = w->v->routine;
    for (int32_t i = 0; i < routine->scratch_count; i++) {
        Scratch scratch = w->v->program->scratches[routine->first_scratch + i];
        if (code_range_has(scratch.scope, w->index) && below(slot - scratch.slot, scratch.length))
            return (Object){(int64_t)(scratch.slot + scratch.length - slot) * SLOT_BYTES,
                            scratch.scope};
    }
    return (Object){0};
}

static Object in_variable(const Walk *w, const Instruction *in, const Variable *variable) {
    Verifier *v = w->v;
    REQUIRE(v, variable->in_memory && below(in->c - variable->slot, variable->length));
    REQUIRE(v, (in->b == BASE_FRAME) == (&v->program->routines[variable->routine] == v->routine));
    REQUIRE(v, in->b != BASE_GLOBAL || variable->routine == MAIN_ROUTINE);
    return (Object){(int64_t)(variable->slot + variable->length - in->c) * SLOT_BYTES,
                    unknown.scope};
}

static bool is_link(Object object) {
    return object.bytes == ABSENT;
}

static Object at_place(const Walk *w, const Instruction *in, const Variable *variable) {
    if (in->b >= 0 && !is_link(*referent(w, in->b))) {
        Object object = *referent(w, in->b);
        object.bytes -= (int64_t)in->c * SLOT_BYTES;
        return object;
    }
    if (variable)
        return in_variable(w, in, variable);
    return in->b == BASE_FRAME ? in_scratch(w, in->c) : (Object){0};
}

static void touch(const Walk *w, Object object, int64_t bytes) {
    REQUIRE(w->v, bytes >= 0 && bytes <= object.bytes);
    REQUIRE(w->v, code_range_has(object.scope, w->index));
}

static void verify_sharing(Verifier *v, const Instruction *in, const Variable *variable) {
    bool may_outlive_its_process = v->program->uses[OP_STOP_ALL] && is_store(in);
    REQUIRE(v, !is_shared_access(in) || (variable && variable->shared) || may_outlive_its_process ||
                   is_test(in));
}

static int64_t stride_of(const Instruction *in) {
    return in->op == OP_BYTE_AT ? 1 : in->stride * SLOT_BYTES;
}

static int64_t bytes_named(const Instruction *in) {
    if (in->d != ABSENT)
        return in->e * stride_of(in);
    bool is_slot = in->op == OP_GET || in->op == OP_SET || in->op == OP_GET_SHARED ||
                   in->op == OP_SET_SHARED || in->op == OP_GET_GUARDED || in->op == OP_SET_GUARDED;
    return is_slot ? SLOT_BYTES : 1;
}

static void fetch_reference(const Walk *w, const Instruction *in, const Variable *holder) {
    if (REQUIRE(w->v, holder && holder->kind != VARIABLE_VALUE && in->c == holder->slot))
        *referent(w, in->a) =
            holder->kind == VARIABLE_LINK ? (Object){.bytes = ABSENT} : referent_of(holder);
}

static void follow_access(const Walk *w, const Instruction *in, const Site *site) {
    Verifier *v = w->v;
    const Variable *variable =
        site->variable == ABSENT ? NULL : &v->program->variables[site->variable];
    if (in->op == OP_ADDRESS && in->b == BASE_FRAME && in->c == 0) {
        *referent(w, in->a) = (Object){.bytes = ABSENT};
        return;
    }
    Object object = at_place(w, in, variable);
    touch(w, object, bytes_named(in));
    verify_sharing(v, in, variable);
    if (in->d != ABSENT) {
        const Type *array = site->type;
        REQUIRE(v, array && array->kind == TYPE_ARRAY && in->k == array->low &&
                       in->e == type_count(array) && stride_of(in) == array->stride);
        object.bytes = stride_of(in);
    }
    if (!is_load(in) && !is_store(in))
        *referent(w, in->a) = object;
    else if (kind_of(v, in->a) == REGISTER_REFERENCE && REQUIRE(v, in->op == OP_GET))
        fetch_reference(w, in, variable);
}

static void touch_list(const Walk *w, int32_t list) {
    for (int32_t i = 0; i < list_length(w->v->program, list); i++) {
        int32_t slot = list_members(w->v->program, list)[i];
        if (kind_of(w->v, slot) == REGISTER_REFERENCE && !is_link(*referent(w, slot)))
            touch(w, *referent(w, slot), 0);
    }
}

/* An accept's formal is a variable, or else a temporary for what it will copy. */
static void receive(const Walk *w, int32_t list) {
    for (int32_t i = 0; i < list_length(w->v->program, list); i++) {
        int32_t slot = list_members(w->v->program, list)[i];
        if (kind_of(w->v, slot) == REGISTER_REFERENCE)
            *referent(w, slot) = unknown;
    }
}

static void follow(const Walk *w, const Instruction *in) {
    const Program *program = w->v->program;
    int64_t size = in->d == ABSENT ? in->k : 0;
    if (in->op >= OP_GET && in->op <= OP_SET_GUARDED_BYTE) {
        follow_access(w, in, site_of(program, in));
    } else if (is_update(in)) {
        REQUIRE(w->v, type_is_atomic(site_of(program, in)->type));
        touch(w, *referent(w, in->b), SLOT_BYTES);
    } else if (in->op == OP_OFFSET) {
        Object array = *referent(w, in->b);
        touch(w, array, in->k);
        *referent(w, in->a) = array;
    } else if (in->op == OP_LITERAL) {
        REQUIRE(w->v, in->k >= 0 && in->k <= program->literal_bytes);
        *referent(w, in->a) = unknown;
    } else if (in->op == OP_COPY || in->op == OP_SAME) {
        touch(w, *referent(w, in->b), size);
        touch(w, *referent(w, in->op == OP_COPY ? in->a : in->c), size);
    } else if (in->op == OP_FORMAT || in->op == OP_READ_TEXT) {
        touch(w, *referent(w, in->a), SLOT_BYTES + in->k);
    } else if (in->op == OP_SAVE) {
        touch(w, *referent(w, in->a), in->k);
    } else if (in->op == OP_RECEIVE) {
        receive(w, in->c);
    }
    if (opcode_info[in->op].roles[2] == ROLE_INS)
        touch_list(w, in->c);
}

/* A function that returns no register has a last link, to the room for its result. */
static bool is_result_room(const Verifier *v, const Variable *link) {
    const Variable *variables = &v->program->variables[v->routine->first_variable];
    bool is_last =
        link == &variables[v->routine->variable_count - 1] || link[1].kind != VARIABLE_LINK;
    return is_last && v->routine->kind == ROUTINE_FUNCTION &&
           v->program->code[v->routine->end - 1].a == ABSENT;
}

static void start_with_variables(const Walk *w) {
    const Verifier *v = w->v;
    for (int32_t i = 0; i < v->routine->variable_count; i++) {
        const Variable *variable = &v->program->variables[v->routine->first_variable + i];
        if (kind_of(v, variable->slot) != REGISTER_REFERENCE)
            continue;
        bool is_to_frame = variable->kind == VARIABLE_LINK && !is_result_room(v, variable);
        *referent(w, variable->slot) =
            is_to_frame ? (Object){.bytes = ABSENT} : referent_of(variable);
    }
}

void verify_memory(Verifier *v) {
    Walk w = {v, calloc((size_t)v->routine->register_count + 1, sizeof(Object)), v->routine->entry};
    if (!w.referents)
        return;
    start_with_variables(&w);
    for (; w.index < v->routine->end && !v->flaw; w.index++)
        follow(&w, &v->program->code[w.index]);
    free(w.referents);
}
