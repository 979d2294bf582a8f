/* Monitor types that have formals. The text is checked anew for each list of arguments, among the
 * names that were visible where it stands. It is also *rehearsed* once with no values, so that its
 * mistakes are found even if nothing uses it. */
#include <string.h>

#include "front/check/checker.h"

typedef struct {
    Expr *arguments;
    const Type *type;
} Instantiation;

typedef struct Template {
    const Decl *declaration;
    Bindings visible;
    VECTOR(Instantiation) made;
} Template;

/* With no arguments, the formals are flawed, and so nothing that depends on them is judged. */
static void bind_formals(Checker *ck, const Formal *formals, const Expr *argument) {
    for (const Formal *f = formals; f; f = f->next, argument = argument ? argument->next : NULL) {
        Symbol *s = scope_new_symbol(ck, SYMBOL_CONSTANT, f->id);
        Expr *constant =
            argument ? arena_copy(ck->compiler->scratch, argument, sizeof *argument) : NULL;
        if (constant)
            constant->next = NULL;
        s->constant = constant;
        s->flawed = !constant;
        scope_bind(ck, f->id.name, s);
    }
}

static const Type *check_where_declared(Checker *ck, Template *template, const Expr *arguments,
                                        const char *name) {
    Checker here = *ck;
    int32_t mark = scope_visit(ck, template->visible);
    ck->block = ck->model->blocks.items[MAIN_ROUTINE];
    ck->scope = SCOPE_OUTERMOST;
    ck->in = (Surroundings){0};
    scope_open(ck);
    bind_formals(ck, template->declaration->formals, arguments);
    scope_open(ck);
    const Type *type = check_monitor_type(ck, template->declaration, name, template);
    scope_come_back(ck, mark);
    ck->block = here.block;
    ck->scope = here.scope;
    ck->in = here.in;
    return type;
}

static void rehearse(Checker *ck, Template *template) {
    Model before = *ck->model;
    int32_t conditions = ck->condition_count;
    ck->is_rehearsing = true;
    check_where_declared(ck, template, NULL, template->declaration->id.text);
    ck->is_rehearsing = false;
    ck->condition_count = conditions;
    *ck->model = before;
}

void declare_template(Checker *ck, const Decl *d) {
    Symbol *s = scope_new_symbol(ck, SYMBOL_TYPE, d->id);
    Template *template = s->template = ARENA_NEW(ck->compiler->scratch, Template);
    s->flawed = ck->block->kind != ROUTINE_MAIN;
    check_bind_declared(ck, s, d);
    *template = (Template){d, .visible = scope_copy(ck, ck->visible)};
    if (!s->flawed)
        rehearse(ck, template);
}

/* Instantiating */

static bool are_equal(const Expr *a, const Expr *b) {
    for (; a; a = a->next, b = b->next) {
        bool are_alike = a->kind == b->kind && a->type->kind == b->type->kind &&
                         a->type->base == b->type->base && a->value == b->value;
        if (!are_alike ||
            (a->kind == EXPR_LITERAL && memcmp(a->text, b->text, (size_t)a->value) != 0))
            return false;
    }
    return true;
}

/* Buffer(8) */
static const char *spell_instantiation(Checker *ck, const char *name, const Expr *arguments) {
    Compiler *c = ck->compiler;
    for (const Expr *e = arguments; e; e = e->next)
        name =
            arena_format(c->scratch, "%s%s%s", name, e == arguments ? "(" : ", ",
                         type_is_ordinal(e->type) ? type_spell_value(c, e->type, e->value) : "...");
    return arena_format(c->scratch, "%s)", name);
}

static bool has_room_for_another(Checker *ck, Position at) {
    if (ck->instantiation_depth == MAX_TYPE_NESTING)
        report_fatal(
            ck->compiler, at,
            "nested too deeply: the limit is %d monitor types, each made for the text of the last",
            MAX_TYPE_NESTING);
    if (ck->instantiation_count++ == MAX_INSTANTIATIONS)
        report_fatal(ck->compiler, at,
                     "too many monitor types: the limit is %d, counting each list of arguments",
                     MAX_INSTANTIATIONS);
    return !ck->is_rehearsing;
}

static const Type *instantiate(Checker *ck, Template *template, Expr *arguments, Position at) {
    for (int32_t i = 0; i < template->made.count; i++) {
        const Instantiation *made = &template->made.items[i];
        if (are_equal(arguments, made->arguments))
            return made->type;
    }
    if (!has_room_for_another(ck, at))
        return NULL;
    const char *name = spell_instantiation(ck, template->declaration->id.text, arguments);
    int32_t errors = ck->compiler->error_count;
    VECTOR_PUSH(ck->compiler->scratch, template->made, (Instantiation){arguments, NULL});
    ck->instantiation_depth++;
    const Type *type = check_where_declared(ck, template, arguments, name);
    ck->instantiation_depth--;
    if (ck->compiler->error_count > errors)
        ERROR_AT(ck, at, "'%s' cannot be made: with these arguments, its text has an error", name);
    return type;
}

void template_note_type(Template *template, const Type *type) {
    if (template->made.count > 0)
        template->made.items[template->made.count - 1].type = type;
}

const Type *check_instantiation(Checker *ck, const Symbol *s, const Reference *r) {
    int32_t count = 0;
    for (const Formal *f = s->template->declaration->formals; f; f = f->next)
        count++;
    if (!check_arity(ck, r, s->name, count, count))
        return NULL;
    Expr *arguments = NULL, **tail = &arguments;
    bool is_sound = true;
    for (const ExprSyntax *e = r->arguments; e; e = e->next) {
        Expr *constant = check_constant(ck, e);
        is_sound &= constant->type != NULL;
        LIST_APPEND(tail, constant);
    }
    return is_sound ? instantiate(ck, s->template, arguments, r->at) : NULL;
}
