/* An assertion, and what its failure shows: each variable, part, call and query in it.
 *
 * Each such value is worked out into a place that nothing reuses before the ASSERT, so the report
 * has it as it was, whatever other processes have done since. For a scalar that costs nothing. */
#include <string.h>

#include "front/generate/generator.h"

enum {
    MOST_KEPT = 32,
    LARGEST_KEPT = 130, /* in slots */
    LONGEST_QUOTED = 40,
};

typedef struct {
    Generator *g;
    int32_t list; /* the start of the registers that the ASSERT takes */
    int32_t turn; /* the register that says whether the part in hand is evaluated, or ABSENT */
} Terms;

const Place *assertion_keeps(const Generator *g, const Expr *e, bool is_turn) {
    for (int32_t i = 0; i < g->kept.count; i++)
        if (g->kept.items[i].part == e && g->kept.items[i].is_turn == is_turn)
            return &g->kept.items[i].place;
    return NULL;
}

static Place keep_anew(const Terms *t, const Expr *e, bool is_turn) {
    Generator *g = t->g;
    Place place =
        !type_is_scalar(e->type)
            ? scratch_take(g, e->type, e->at)
            : place_in_register(frame_take(g, e->type->kind == TYPE_REAL ? POOL_REAL : POOL_KEPT),
                                e->type, e->at);
    if (type_is_scalar(e->type) && (is_turn || t->turn != ABSENT))
        EMIT(g, e->at, OP_CONST, .a = place.slot);
    VECTOR_PUSH(g->arena, g->kept, (Kept){e, is_turn, place});
    return place;
}

/* Returns a register with a scalar, or else with a reference. */
static int32_t keep(const Terms *t, const Expr *e) {
    if (e->kind == EXPR_VARIABLE && symbol_is_register(e->symbol) && type_is_scalar(e->type))
        return e->symbol->slot;
    const Place *known = assertion_keeps(t->g, e, false);
    Place place = known ? *known : keep_anew(t, e, false);
    return type_is_scalar(e->type) ? place.slot : place_resolved(t->g, place).base;
}

/* The pieces of a term */

static void add_text(const Terms *t, const char *text) {
    VECTOR_PUSH(t->g->arena, t->g->pieces, text_piece(t->g, text, (int32_t)strlen(text)));
}

static void add_value(const Terms *t, const Expr *e) {
    if (e->kind == EXPR_CONSTANT && type_is_ordinal(e->type)) {
        add_text(t, type_spell_value(t->g->compiler, e->type, e->value));
        return;
    }
    emit_list_add(t->g, keep(t, e));
    VECTOR_PUSH(t->g->arena, t->g->pieces, (Piece){PIECE_VALUE, .type = e->type});
}

static bool is_named(const Expr *e) {
    while (expr_is_selector(e))
        e = e->left;
    return e->kind == EXPR_VARIABLE || e->kind == EXPR_CALL;
}

static void add_name(const Terms *t, const Expr *e);

static bool is_quotable(const Expr *e) {
    for (int64_t i = 0; e->kind == EXPR_LITERAL && i < e->value; i++)
        if (i == LONGEST_QUOTED || e->text[i] < ' ' || e->text[i] > '~' || e->text[i] == '\'')
            return false;
    return e->kind == EXPR_LITERAL;
}

/* What is passed by reference has not been read, and so is only named. So is what has a term of its
 * own that may be long. */
static void add_argument(const Terms *t, const Expr *e, const Symbol *formal) {
    if (type_is_scalar(e->type) && !symbol_is_reference(formal))
        add_value(t, e);
    else if (is_named(e))
        add_name(t, e);
    else
        add_text(t, is_quotable(e) ? arena_format(t->g->arena, "'%.*s'", (int)e->value, e->text)
                                   : "...");
}

static void add_root(const Terms *t, const Expr *e) {
    if (e->instance) {
        add_name(t, e->instance);
        add_text(t, ".");
    } else if (e->qualified)
        add_text(t, arena_format(t->g->arena, "%s.", e->symbol->block->symbol->name));
    add_text(t, e->symbol->name);
    Symbol *const *formal = e->symbol->parameters.items;
    for (const Expr *argument = e->arguments; argument; argument = argument->next) {
        add_text(t, argument == e->arguments ? "(" : ", ");
        add_argument(t, argument, *formal++);
    }
    if (e->arguments)
        add_text(t, ")");
}

/* M.A[2, 3].Weight, less the bracket after any last subscript. */
static void add_open_name(const Terms *t, const Expr *e) {
    if (!expr_is_selector(e)) {
        add_root(t, e);
    } else if (e->kind == EXPR_FIELD) {
        add_name(t, e->left);
        add_text(t, arena_format(t->g->arena, ".%s", e->field->name));
    } else {
        add_open_name(t, e->left);
        add_text(t, e->left->kind == EXPR_ELEMENT ? ", " : "[");
        add_value(t, e->right);
    }
    if (e->kind == EXPR_SLICE) {
        add_text(t, "..");
        add_value(t, e->third);
    }
}

static void add_name(const Terms *t, const Expr *e) {
    add_open_name(t, e);
    if (e->kind == EXPR_ELEMENT || e->kind == EXPR_SLICE)
        add_text(t, "]");
}

static const char *spell_query(const Terms *t, const Expr *e) {
    static const char *const names[OP_COUNT] = {
        [OP_RANDOM] = "random", [OP_ACTIVE] = "activeinsystem", [OP_READY] = "readyinsystem",
        [OP_CLOCK] = "clock",   [OP_WORKERS] = "workers",       [OP_ME] = "me",
        [OP_AT_EOF] = "eof",    [OP_AT_EOLN] = "eoln",          [OP_SEEK_EOF] = "seekeof"};
    if (e->op == OP_RANDOM && e->value != RANDOM_RANGE)
        return arena_format(t->g->arena, "random mod %lld", (long long)e->value);
    return names[e->op];
}

static void add_update(const Terms *t, const Expr *e) {
    add_text(t, arena_format(t->g->arena, "%s(", e->text));
    add_name(t, e->left);
    for (const Expr *value = e->right; value; value = expr_operand_after(e, value)) {
        add_text(t, ", ");
        add_value(t, value);
    }
    add_text(t, ")");
}

/* The variable or call that a term is about; NULL if the expression is no term, or is a query. */
static const Expr *subject_of(const Expr *e) {
    bool asks_about_left = e->kind == EXPR_QUEUE || e->kind == EXPR_QLENGTH ||
                           e->kind == EXPR_COUNT || e->kind == EXPR_LOW || e->kind == EXPR_HIGH ||
                           e->kind == EXPR_LENGTH;
    const Expr *subject = asks_about_left ? e->left : e;
    return is_named(subject) ? subject : NULL;
}

static void add_term(const Terms *t, const Expr *e) {
    static const struct {
        const char *before, *after;
    } around[] = {
        [EXPR_LOW] = {"low(", ")"},        [EXPR_HIGH] = {"high(", ")"},
        [EXPR_LENGTH] = {"length(", ")"},  [EXPR_QUEUE] = {"", ".queue"},
        [EXPR_QLENGTH] = {"", ".qlength"}, [EXPR_COUNT] = {"", ".length"},
    };
    VECTOR_PUSH(t->g->arena, t->g->pieces,
                (Piece){.kind = t->turn == ABSENT ? PIECE_TERM : PIECE_TERM_IF});
    if (t->turn != ABSENT)
        emit_list_add(t->g, t->turn);
    if (e->kind == EXPR_QUERY) {
        add_text(t, spell_query(t, e));
    } else if (e->kind == EXPR_UPDATE) {
        add_update(t, e);
    } else if (e->kind >= COUNT_OF(around) || !around[e->kind].before) {
        add_name(t, e);
    } else {
        add_text(t, around[e->kind].before);
        add_name(t, e->left);
        add_text(t, e->left->type->kind == TYPE_ENTRY ? ".count" : around[e->kind].after);
    }
    add_text(t, " = ");
    add_value(t, e);
}

/* Finding the terms, in the order of the text. These return false once the list is full. */

static bool show(Terms t, const Expr *e);

static bool show_operands_of_name(Terms t, const Expr *e) {
    if (expr_is_selector(e))
        return show_operands_of_name(t, e->left) && show(t, e->right) && show(t, e->third);
    if (e->instance && !show_operands_of_name(t, e->instance))
        return false;
    Symbol *const *formal = e->symbol->parameters.items;
    for (const Expr *argument = e->arguments; argument; argument = argument->next)
        if (!(symbol_is_reference(*formal++) ? show_operands_of_name : show)(t, argument))
            return false;
    return true;
}

/* Roughly how many values go with it. */
static int32_t count_values(const Expr *subject) {
    int32_t count = 1;
    for (; subject && expr_is_selector(subject); subject = subject->left)
        count += subject->kind != EXPR_FIELD;
    return count + (subject ? subject->symbol->parameters.count : 0);
}

static bool has_room(Terms t, int32_t values) {
    return emit_list_start(t.g) - t.list + values <= MOST_KEPT && t.g->kept.count < 2 * MOST_KEPT;
}

/* Its variable is never read by itself, and so has no term. */
static bool show_update(Terms t, const Expr *e) {
    if (!has_room(t, count_values(e->left) + 2))
        return false;
    add_term(&t, e);
    return show_operands_of_name(t, e->left) && show(t, e->right) && show(t, e->third);
}

static bool show(Terms t, const Expr *e) {
    if (!e || e->kind == EXPR_UPDATE)
        return !e || show_update(t, e);
    const Expr *subject = subject_of(e);
    if (subject || e->kind == EXPR_QUERY) {
        if (!has_room(t, count_values(subject)))
            return false;
        if (e->type->slots <= LARGEST_KEPT && e->type->kind != TYPE_OPEN_ARRAY)
            add_term(&t, e);
        return !subject || show_operands_of_name(t, subject);
    }
    FOR_EACH_OPERAND (operand, e) {
        if (operand == e->right && (e->kind == EXPR_AND_THEN || e->kind == EXPR_OR_ELSE) &&
            has_room(t, 0))
            t.turn = keep_anew(&t, e, true).slot;
        if (!show(t, operand))
            return false;
    }
    return true;
}

void generate_assertion(Generator *g, const Stmt *s) {
    Terms terms = {g, emit_list_start(g), ABSENT};
    int32_t first_piece = g->pieces.count;
    if (!show(terms, s->value)) {
        VECTOR_PUSH(g->arena, g->pieces, (Piece){.kind = PIECE_TERM});
        add_text(&terms, "...");
    }
    int32_t values = emit_list_end(g, terms.list), piece_count = g->pieces.count - first_piece;
    EMIT(g, s->at, OP_ASSERT, .a = generate_value(g, s->value), .b = first_piece, .c = values,
         .e = piece_count);
    g->kept.count = 0;
}
