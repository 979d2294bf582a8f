/* Processes, semaphores and events. */
#include "front/check/checker.h"

/* Cobegin */

static void check_cobegin_place(Checker *ck, Position at) {
    const Block *block = ck->block;
    if (ck->compiler->options.std_1984 && block->kind != ROUTINE_MAIN)
        ERROR_AT(ck, at,
                 "concurrency only in main program: a cobegin in '%s' is not in the 1984 language",
                 block->symbol->name);
    else if (block->monitor || block->synchroniser)
        ERROR_AT(ck, at, "a cobegin cannot stand in %s",
                 block->monitor ? "a monitor" : "a synchroniser");
}

static Expr *check_events(Checker *ck, const ExprSyntax *events) {
    Expr *list = NULL, **tail = &list;
    for (const ExprSyntax *e = events; e; e = e->next)
        LIST_APPEND(tail, check_event(ck, e));
    return list;
}

Stmt *check_cobegin(Checker *ck, const StmtSyntax *syntax) {
    check_cobegin_place(ck, syntax->at);
    Stmt *s = STMT(ck, COBEGIN, .at = syntax->at, .list = check_events(ck, syntax->items));
    int32_t count = 0;
    for (const StmtSyntax *launch = syntax->body; launch; launch = launch->next)
        if (count++ == STD_MAX_PROCESSES && ck->compiler->options.std_1984)
            ERROR_AT(ck, launch->at, "too many concurrent processes: the 1984 limit is %d",
                     STD_MAX_PROCESSES);
    s->body = check_statements(ck, syntax->body);
    return s;
}

static bool is_launchable(const Symbol *s) {
    return s->kind == SYMBOL_SYNCHRONISER ||
           (s->kind == SYMBOL_ROUTINE && s->body->kind == ROUTINE_PROCEDURE && !s->starred);
}

static Expr *check_priority(Checker *ck, const ExprSyntax *syntax) {
    Expr *e = check_integer(ck, syntax, "a priority");
    if (e->kind == EXPR_CONSTANT && (e->value < 1 || e->value > MAX_PROCESS_PRIORITY))
        ERROR_AT(ck, e->at, "priority %lld is out of range: it must be from 1 to %d",
                 (long long)e->value, MAX_PROCESS_PRIORITY);
    return e;
}

/* Takes the subscript from the call. */
static Expr *check_one_of_array(Checker *ck, Resolved *call) {
    Symbol *all = call->symbol->variable;
    Position at = call->reference->at;
    const Selector *subscript = call->rest;
    if (!subscript) {
        HINT(ck,
             ERROR_AT(ck, at, "type conflict: '%s' is an array, and needs a subscript", all->name),
             "start each, as in 'for K := 1 to N do %s[K]'", all->name);
        return FAILED(ck, at);
    }
    call->rest = subscript->next;
    return check_selectors(ck, MAKE(ck, VARIABLE, .at = at, .type = all->type, .symbol = all),
                           subscript, subscript->next);
}

Stmt *check_launch(Checker *ck, const StmtSyntax *syntax) {
    Resolved call = scope_resolve(ck, syntax->reference);
    Symbol *callee = call.symbol;
    Stmt *s =
        STMT(ck, LAUNCH, .at = syntax->at, .callee = callee, .call_at = syntax->reference->at);
    if (callee && !is_launchable(callee))
        HINT(ck,
             ERROR_AT(ck, s->at, "only procedure calls allowed in a cobegin: '%s' is %s%s",
                      callee->name, symbol_noun(callee), callee->starred ? " of a monitor" : ""),
             "put the statement in a procedure, and call that");
    if (callee && callee->kind == SYMBOL_SYNCHRONISER && callee->body->is_instantiated)
        s->instance = check_one_of_array(ck, &call);
    s->arguments = callee && is_launchable(callee) ? check_arguments(ck, call)
                                                   : check_parts_loosely(ck, syntax->reference);
    s->list = check_events(ck, syntax->items);
    s->value = syntax->value ? check_priority(ck, syntax->value) : NULL;
    return s;
}

/* Semaphores */

Stmt *check_semaphore(Checker *ck, const StmtSyntax *syntax) {
    bool waits = syntax->op == OP_WAIT;
    if (ck->block->monitor) {
        HINT(ck,
             ERROR_AT(ck, syntax->at, "no semaphores in monitors: '%s' stands in '%s'",
                      waits ? "wait" : "signal", ck->block->monitor->symbol->name),
             "use a condition, with 'C.%s'", waits ? "qwait" : "qsignal");
        check_loosely(ck, syntax->target);
        return NULL;
    }
    Expr *target = check_target(ck, syntax->target, waits ? TARGET_WAIT : TARGET_SIGNAL);
    if (target->type && !type_is_semaphore(target->type) && target->type != &type_integer)
        check_reject(ck, target, waits ? "the argument of 'wait'" : "the argument of 'signal'",
                     "a semaphore or a plain integer");
    return STMT(ck, SEMAPHORE, .op = syntax->op, .at = syntax->at, .target = target);
}

/* Events */

static Opcode event_opcode(const Selector *operation) {
    switch (operation && operation->member.name && !operation->next ? operation->member.name->word
                                                                    : WORD_NONE) {
    case WORD_SYNC:
        return OP_EVENT_SYNC;
    case WORD_ARRIVE:
        return OP_EVENT_ARRIVE;
    case WORD_AWAIT:
        return OP_EVENT_AWAIT;
    case WORD_RESIGN:
        return OP_EVENT_RESIGN;
    default:
        return OP_COUNT;
    }
}

Stmt *check_event_statement(Checker *ck, Resolved event, Position at) {
    const Selector *operation = event.rest;
    Opcode op = event_opcode(operation);
    if (operation && !operation->member.name)
        check_no_selectors(ck, event);
    else if (op == OP_COUNT)
        ERROR_AT(
            ck, operation ? operation->member.at : at,
            "type conflict: '%s' is an event, whose operations are sync, arrive, await and resign",
            event.symbol->name);
    else if (check_arity(ck, event.reference, operation->member.text, 0, 0))
        return STMT(ck, EVENT, .op = op, .at = at, .target = check_place(ck, event, operation));
    return NULL;
}
