/* Sequential statements, and the way to the others. */
#include "front/check/checker.h"

static Stmt *assignment(Checker *ck, Expr *target, const ExprSyntax *value, Position at) {
    if (!target->type) {
        check_loosely(ck, value);
        return NULL;
    }
    return STMT(ck, ASSIGN, .at = at, .target = target,
                .value = check_as(ck, value, target->type, "the value assigned"));
}

static Stmt *check_assignment(Checker *ck, const StmtSyntax *syntax) {
    return assignment(ck, check_target(ck, syntax->target, TARGET_ASSIGN), syntax->value,
                      syntax->at);
}

static Stmt *check_compound(Checker *ck, const StmtSyntax *syntax) {
    return STMT(ck, COMPOUND, .at = syntax->at, .body = check_statements(ck, syntax->body));
}

static Stmt *check_if(Checker *ck, const StmtSyntax *syntax) {
    Stmt *s =
        STMT(ck, IF, .at = syntax->at, .value = check_boolean(ck, syntax->value, "a condition"));
    s->body = check_statements(ck, syntax->body);
    s->otherwise = check_statements(ck, syntax->otherwise);
    return s;
}

static Stmt *check_primitive(Checker *ck, const StmtSyntax *syntax) {
    return STMT(ck, PRIMITIVE, .op = syntax->op, .at = syntax->at);
}

/* Loops, and the ways out of them */

Stmt *check_loop_body(Checker *ck, const StmtSyntax *loop) {
    ck->in.loops++;
    Stmt *body = check_statements(ck, loop->body);
    ck->in.loops--;
    return body;
}

static Stmt *check_while(Checker *ck, const StmtSyntax *syntax) {
    Expr *condition = check_boolean(ck, syntax->value, "a condition");
    return STMT(ck, WHILE, .at = syntax->at, .value = condition,
                .body = check_loop_body(ck, syntax));
}

static Stmt *check_repeat(Checker *ck, const StmtSyntax *syntax) {
    Stmt *body = check_loop_body(ck, syntax);
    return STMT(ck, REPEAT, .at = syntax->at, .body = body,
                .value = syntax->value ? check_boolean(ck, syntax->value, "a condition") : NULL);
}

Stmt *check_open_for(Checker *ck, const StmtSyntax *syntax) {
    Stmt *s = STMT(ck, FOR, .op = syntax->op, .at = syntax->at,
                   .target = check_counter(ck, syntax->target));
    const Type *type = s->target->type ? s->target->type->base : NULL;
    s->value = check_as(ck, syntax->value, type, "a bound of a for statement");
    s->limit = check_as(ck, syntax->limit, type, "a bound of a for statement");
    if (type)
        s->target->symbol->counting = true;
    return s;
}

void check_close_for(const Stmt *loop) {
    if (loop->target->type)
        loop->target->symbol->counting = false;
}

static Stmt *check_for(Checker *ck, const StmtSyntax *syntax) {
    Stmt *s = check_open_for(ck, syntax);
    s->body = check_loop_body(ck, syntax);
    check_close_for(s);
    return s;
}

Stmt *check_jump(Checker *ck, StmtKind kind, Position at) {
    const char *word = kind == STMT_BREAK ? "break" : "continue";
    if (ck->in.loops == 0)
        HINT(ck, ERROR_AT(ck, at, "'%s' may stand only in a loop", word),
             "to return from a routine, write 'exit'");
    else if (ck->in.loops == ck->in.loops_around_accept)
        HINT(ck, ERROR_AT(ck, at, "'%s' may not leave an accept", word),
             "set a variable in the accept, and test it afterwards");
    return stmt_make(ck, (Stmt){kind, .at = at});
}

Stmt *check_exit(Checker *ck, const ExprSyntax *result, Position at) {
    Stmt *leave = STMT(ck, EXIT, .at = at);
    Symbol *variable = ck->block->result;
    if (!result)
        return leave;
    if (!variable)
        HINT(ck,
             ERROR_AT(ck, at, "type conflict: only a function has a result, and '%s' is none",
                      ck->block->symbol->name),
             "write 'exit' alone");
    Expr *target = variable && !variable->flawed
                       ? MAKE(ck, VARIABLE, .at = at, .type = variable->type, .symbol = variable)
                       : FAILED(ck, at);
    Stmt *assign = assignment(ck, target, result, at);
    if (assign)
        assign->next = leave;
    return STMT(ck, COMPOUND, .at = at, .body = assign);
}

/* Calls, and what looks like them */

static void reject_as_statement(Checker *ck, Resolved name) {
    const Symbol *s = name.symbol;
    const Reference *r = name.reference;
    if (s->kind == SYMBOL_SYNCHRONISER) {
        ERROR_AT(ck, r->at, "synchroniser call only in cobegin: '%s' has to run as a process",
                 s->name);
        check_parts_loosely(ck, r);
        return;
    }
    if (s->kind == SYMBOL_VARIABLE && !check_place(ck, name, NULL)->type)
        return;
    Diagnostic *error =
        ERROR_AT(ck, r->at, "type conflict: '%s' is %s, not a procedure", s->name, symbol_noun(s));
    if (s->kind == SYMBOL_VARIABLE)
        HINT(ck, error, "to assign it, write ':=' and a value");
    else if (s->kind == SYMBOL_ROUTINE)
        HINT(ck, error, "use its result, as in 'X := %s'", s->name);
    check_loosely(ck, r->arguments);
}

static Stmt *check_call_statement(Checker *ck, const StmtSyntax *syntax) {
    Resolved call = scope_resolve(ck, syntax->reference);
    Symbol *callee = call.symbol;
    if (!callee) {
        check_parts_loosely(ck, syntax->reference);
        return NULL;
    }
    if (syntax->priority && callee->kind != SYMBOL_ENTRY)
        ERROR_AT(ck, syntax->priority->at,
                 "only an entry call, or a call in a cobegin, has a priority: '%s' is %s",
                 callee->name, symbol_noun(callee));
    if (is_close(call))
        return check_close(ck, call, syntax->at);
    if (callee->kind == SYMBOL_ROUTINE && callee->body->kind == ROUTINE_PROCEDURE)
        return STMT(ck, CALL, .at = syntax->at, .callee = callee, .call_at = syntax->reference->at,
                    .instance = check_instance(ck, call), .arguments = check_arguments(ck, call));
    if (callee->kind == SYMBOL_ENTRY)
        return check_entry_call(ck, call, syntax);
    if (callee->kind == SYMBOL_CONDITION)
        return check_condition_statement(ck, call, syntax->at);
    if (symbol_is_event(callee))
        return check_event_statement(ck, call, syntax->at);
    if (callee->kind == SYMBOL_BUILT_IN)
        return check_built_in_statement(ck, call, syntax->at);
    reject_as_statement(ck, call);
    return NULL;
}

Stmt *check_statements(Checker *ck, const StmtSyntax *list) {
    static Stmt *(*const checkers[])(Checker *, const StmtSyntax *) = {
        [SYNTAX_COMPOUND] = check_compound,   [SYNTAX_ASSIGN] = check_assignment,
        [SYNTAX_CALL] = check_call_statement, [SYNTAX_IF] = check_if,
        [SYNTAX_CASE] = check_case,           [SYNTAX_WHILE] = check_while,
        [SYNTAX_REPEAT] = check_repeat,       [SYNTAX_FOR] = check_for,
        [SYNTAX_COBEGIN] = check_cobegin,     [SYNTAX_LAUNCH] = check_launch,
        [SYNTAX_SEMAPHORE] = check_semaphore, [SYNTAX_SAVE] = check_save,
        [SYNTAX_RESTORE] = check_restore,     [SYNTAX_ACCEPT] = check_accept,
        [SYNTAX_SELECT] = check_select,       [SYNTAX_TRY_ENTRY] = check_try_entry,
        [SYNTAX_SEND] = check_send,           [SYNTAX_RECEIVE] = check_receive,
        [SYNTAX_DRAIN] = check_drain,         [SYNTAX_READ] = check_read,
        [SYNTAX_WRITE] = check_write,         [SYNTAX_PRIMITIVE] = check_primitive,
        [SYNTAX_ATOMIC] = check_atomic,
    };
    Stmt *first = NULL, **tail = &first;
    for (const StmtSyntax *s = list; s; s = s->next)
        LIST_APPEND(tail, checkers[s->kind](ck, s));
    return first;
}
