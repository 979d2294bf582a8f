/* The select statement, of which a lone accept is the simplest. */
#include "front/check/checker.h"

/* Any more than so many options go in an extent. */
enum { MOST_IN_FRAME = 64 };

static const Type type_options = {TYPE_OPTIONS, "options", .slots = 1, .parts = 1,
                                  .holds_object = true};

/* The room that it needs */

static int64_t count_options(const Choice *choice) {
    int64_t count = 1;
    for (const Stmt *loop = choice->replicators; loop && count <= MOST_IN_FRAME;
         loop = loop->next) {
        if (loop->value->kind != EXPR_CONSTANT || loop->limit->kind != EXPR_CONSTANT)
            return MOST_IN_FRAME + 1;
        uint64_t span = (uint64_t)loop->limit->value - (uint64_t)loop->value->value;
        span = loop->op == OP_FOR_UP ? span : -span;
        count *= span < MOST_IN_FRAME ? (int64_t)span + 1 : MOST_IN_FRAME + 1;
    }
    return count;
}

static int32_t slots_of_option(const Choice *choice) {
    const Type *type = choice->operation ? choice->operation->target->type : NULL;
    bool is_measurable = type || choice->kind == ALTERNATIVE_DELAY;
    int32_t slots =
        OPTION_SLOTS + (is_measurable ? alternative_message_slots(choice->kind, type) : 0);
    for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
        slots++;
    return slots;
}

static bool is_all_in_table(const Choice *choice) {
    const Expr *entry = choice->operation ? choice->operation->target : NULL;
    return !choice->replicators && (!entry || (choice->kind == ALTERNATIVE_ACCEPT &&
                                               entry->kind == EXPR_VARIABLE && !entry->instance));
}

static void make_room(Checker *ck, Alternatives *all, Position at) {
    Block *block = ck->block;
    int64_t count = 0, written = 0;
    all->gathers = !block->synchroniser || block->synchroniser->is_instantiated;
    for (const Choice *choice = all->choices; choice; choice = choice->next, written++) {
        count += count_options(choice);
        all->gathers |= !is_all_in_table(choice);
        all->option_slots = slots_of_option(choice) > all->option_slots ? slots_of_option(choice)
                                                                        : all->option_slots;
    }
    int64_t slots = count * all->option_slots + OPTION_SLOTS; /* the last is for the re-test rule */
    if (all->gathers && (count > MOST_IN_FRAME || slots > MAX_FRAME_SLOTS / MOST_IN_FRAME)) {
        all->extent = check_new_room(ck, at, &type_options);
        slots = 0;
    }
    if (written > block->widest_select)
        block->widest_select = (int32_t)written;
    if (SELECTION_SLOTS + slots > block->selection_slots)
        block->selection_slots = (int32_t)(SELECTION_SLOTS + slots);
}

static Stmt *select_of(Checker *ck, const StmtSyntax *syntax, Choice *choices) {
    Alternatives *all = ARENA_NEW(ck->compiler->scratch, Alternatives);
    *all = (Alternatives){choices, .in_order = syntax->in_order};
    make_room(ck, all, syntax->at);
    return STMT(ck, SELECT, .at = syntax->at, .has_else = syntax->else_at.line != 0,
                .alternatives = all);
}

Stmt *check_accept(Checker *ck, const StmtSyntax *syntax) {
    Choice *lone = ARENA_NEW(ck->compiler->scratch, Choice);
    *lone = (Choice){ALTERNATIVE_ACCEPT, syntax->at, .operation = check_rendezvous(ck, syntax)};
    return select_of(ck, syntax, lone);
}

/* Alternatives */

static Stmt *check_operation(Checker *ck, const StmtSyntax *syntax) {
    if (!syntax)
        return NULL;
    if (syntax->kind == SYNTAX_ACCEPT)
        return check_rendezvous(ck, syntax);
    return syntax->kind == SYNTAX_SEND ? check_send(ck, syntax) : check_receive(ck, syntax);
}

static Choice *check_choice(Checker *ck, const ChoiceSyntax *syntax) {
    Choice *choice = ARENA_NEW(ck->compiler->scratch, Choice);
    *choice = (Choice){syntax->kind, .at = syntax->at};
    Stmt **tail = &choice->replicators;
    for (const StmtSyntax *loop = syntax->replicators; loop; loop = loop->next)
        LIST_APPEND(tail, check_open_for(ck, loop));
    choice->guard = syntax->guard ? check_boolean(ck, syntax->guard, "a guard") : NULL;
    choice->delay = syntax->delay ? check_integer(ck, syntax->delay, "a delay") : NULL;
    choice->operation = check_operation(ck, syntax->operation);
    choice->body =
        choice->operation ? check_afterwards(ck, syntax->body) : check_statements(ck, syntax->body);
    for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
        check_close_for(loop);
    return choice;
}

/* A receive is no longer open once its channel is closed, and a `for` may be empty. */
static bool is_always_open(const ChoiceSyntax *choice) {
    return !choice->guard && !choice->replicators && choice->kind != ALTERNATIVE_RECEIVE;
}

static Choice *check_choices(Checker *ck, const StmtSyntax *s) {
    Compiler *c = ck->compiler;
    const ChoiceSyntax *unguarded = NULL;
    Choice *list = NULL, **tail = &list;
    int32_t count = 0;
    for (const ChoiceSyntax *choice = s->choices; choice; choice = choice->next) {
        if (count++ == STD_MAX_GUARDS && c->options.std_1984)
            ERROR_AT(ck, choice->at, "too many guard conditions: the 1984 limit is %d",
                     STD_MAX_GUARDS);
        unguarded = is_always_open(choice) ? choice : unguarded;
        LIST_APPEND(tail, check_choice(ck, choice));
    }
    if (unguarded && s->else_at.line)
        HINT(ck,
             report_warning(c, s->else_at,
                            "else redundant: the 'noguard' on line %d is always open",
                            unguarded->at.line),
             "'else' runs when every guard is false, not when nobody is calling");
    return list;
}

static bool has_kind(const StmtSyntax *s, AlternativeKind kind) {
    const ChoiceSyntax *choice = s->choices;
    while (choice && choice->kind != kind)
        choice = choice->next;
    return choice;
}

static void check_place_of_select(Checker *ck, const StmtSyntax *s) {
    const Block *block = ck->block;
    if (!block->synchroniser &&
        (has_kind(s, ALTERNATIVE_ACCEPT) || ck->compiler->options.std_1984)) {
        ERROR_AT(ck, s->at, "select only in synchroniser: elsewhere, it cannot accept a call");
        ck->in.stray_select = true;
    } else if (block->monitor && !has_kind(s, ALTERNATIVE_SEND) &&
               !has_kind(s, ALTERNATIVE_RECEIVE)) {
        ERROR_AT(ck, s->at, "select statement in illegal position: it is in the monitor '%s'",
                 block->monitor->symbol->name);
    }
}

Stmt *check_select(Checker *ck, const StmtSyntax *syntax) {
    bool outer = check_enter_select(ck, syntax->at), outer_stray = ck->in.stray_select;
    if (!outer_stray)
        check_place_of_select(ck, syntax);
    Stmt *s = select_of(ck, syntax, check_choices(ck, syntax));
    s->otherwise = check_statements(ck, syntax->otherwise);
    ck->in.select = outer;
    ck->in.stray_select = outer_stray;
    return s;
}
