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

/* What starts at that slot of a variable of this type, or is around it, and is of the wanted type.
 */
static Object part_of_type(const Type *type, int64_t slot, const Type *wanted) {
    while (type != wanted && (type->kind == TYPE_ARRAY || type_has_fields(type))) {
        if (type->kind == TYPE_ARRAY) {
            slot = type->stride < SLOT_BYTES ? 0 : slot % (type->stride / SLOT_BYTES);
            type = type->element;
            continue;
        }
        int32_t field = type->field_count;
        while (field > 0 && type->fields[field - 1].slot > slot)
            field--;
        if (field == 0)
            break;
        slot -= type->fields[field - 1].slot;
        type = type->fields[field - 1].type;
    }
    return (Object){type == wanted ? (type->slots - slot) * SLOT_BYTES : 0, unknown.scope};
}

/* A monitor, or a member of a monitor or a synchroniser, within whichever variable holds it. Which
 * that is cannot be told behind a link. */
static Object in_instance(const Walk *w, const Instruction *in, const Type *type) {
    const Program *program = w->v->program;
    if (in->b >= 0)
        return (Object){(int64_t)type->slots * SLOT_BYTES, unknown.scope};
    const Routine *owner = in->b == BASE_FRAME ? w->v->routine : &program->routines[MAIN_ROUTINE];
    for (int32_t i = 0; i < owner->variable_count; i++) {
        const Variable *holder = &program->variables[owner->first_variable + i];
        if (holder->kind == VARIABLE_VALUE && holder->in_memory &&
            below(in->c - holder->slot, holder->length))
            return part_of_type(holder->type, in->c - holder->slot, type);
    }
    return (Object){0};
}

static Object at_place(const Walk *w, const Instruction *in, const Variable *variable) {
    if (in->b >= 0 && !is_link(*referent(w, in->b))) {
        Object object = *referent(w, in->b);
        object.bytes -= (int64_t)in->c * SLOT_BYTES;
        return object;
    }
    if (variable && variable->routine == ABSENT)
        return in_instance(w, in, variable->type);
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

static const Variable *variable_at(const Walk *w, const Site *site) {
    return site->variable == ABSENT ? NULL : &w->v->program->variables[site->variable];
}

/* The element, if the instruction has a subscript. */
static Object at_part(const Walk *w, const Instruction *in, const Site *site) {
    Object object = at_place(w, in, variable_at(w, site));
    touch(w, object, bytes_named(in));
    if (in->d != ABSENT) {
        const Type *array = site->type;
        REQUIRE(w->v, array && array->kind == TYPE_ARRAY && in->k == array->low &&
                          in->e == type_count(array) && stride_of(in) == array->stride);
        object.bytes = stride_of(in);
    }
    return object;
}

static void follow_access(const Walk *w, const Instruction *in, const Site *site) {
    Verifier *v = w->v;
    const Variable *variable = variable_at(w, site);
    if (in->op == OP_ADDRESS && in->b == BASE_FRAME && in->c == 0) {
        *referent(w, in->a) = (Object){.bytes = ABSENT};
        return;
    }
    Object object = at_part(w, in, site);
    verify_sharing(v, in, variable);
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
static void accept_arguments(const Walk *w, int32_t list) {
    for (int32_t i = 0; i < list_length(w->v->program, list); i++) {
        int32_t slot = list_members(w->v->program, list)[i];
        if (kind_of(w->v, slot) == REGISTER_REFERENCE)
            *referent(w, slot) = unknown;
    }
}

static void touch_monitor(const Walk *w, const Instruction *in, const Type *type) {
    if (!REQUIRE(w->v, type && type->kind == TYPE_MONITOR))
        return;
    bool is_referred_to = in->b >= 0 && !is_link(*referent(w, in->b));
    touch(w, is_referred_to ? at_place(w, in, NULL) : in_instance(w, in, type), bytes_of(type));
}

static void touch_option(const Walk *w, const Instruction *offer) {
    const Alternative *a = &w->v->program->alternatives[offer->d];
    touch(w, *referent(w, offer->a), bytes_of(a->type));
    if (a->kind == ALTERNATIVE_SEND && !type_is_scalar(a->type->message))
        touch(w, *referent(w, list_members(w->v->program, offer->c)[0]),
              bytes_of(a->type->message));
}

static void follow_on_object(const Walk *w, const Instruction *in, const Site *site) {
    if (in->op >= OP_QWAIT && in->op <= OP_QLENGTH)
        touch(w, at_part(w, in, site), (int64_t)CONDITION_SLOTS * SLOT_BYTES);
    else if (in->op == OP_SAVE)
        touch(w, at_part(w, in, site), in->a ? (int64_t)in->a * SLOT_BYTES : 1);
    else if (in->op >= OP_ENTER && in->op <= OP_RESTORE)
        touch_monitor(w, in, site->type);
    else if (in->op == OP_CALL_ENTRY || in->op == OP_TRY_ENTRY)
        touch(w, at_place(w, in, variable_at(w, site)), bytes_of(site->type));
    else if (in->op == OP_COUNT_CALLERS || (in->op >= OP_SEND && in->op <= OP_COUNT_MESSAGES))
        touch(w, *referent(w, in->b), bytes_of(site->type));
    else if (in->op == OP_OFFER && in->a != ABSENT)
        touch_option(w, in);
    else if (in->op == OP_CHOSEN && in->a != ABSENT)
        touch(w, *referent(w, in->a), bytes_of(alternative_at(w->v->program, in)->type->message));
    if (in->op == OP_SEND_WHOLE || in->op == OP_RECEIVE_WHOLE)
        touch(w, *referent(w, in->a), in->k * SLOT_BYTES);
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
    } else if (in->op == OP_ACCEPT) {
        accept_arguments(w, in->c);
    } else {
        follow_on_object(w, in, site_of(program, in));
    }
    if (opcode_info[in->op].roles[3] == ROLE_INS)
        touch_list(w, in->d);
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
