/* What stands only in a monitor: operations on conditions, await, save and restore. */
#include <string.h>

#include "front/check/checker.h"
#include "front/common/spelling.h"

static bool in_monitor_routine(const Checker *ck) {
    return ck->block->monitor && ck->block->monitor != ck->block;
}

/* Conditions */

/* The selector that names an operation, or NULL. */
static const Selector *operation_of(Resolved condition) {
    const Selector *last = selector_last(condition.rest);
    return last && last->member.name ? last : NULL;
}

Expr *check_condition_misuse(Checker *ck, Resolved condition) {
    static const char *const operations[] = {"qwait", "qpwait",  "qsignal",
                                             "queue", "qlength", "qsignalall"};
    const Ident *operation = operation_of(condition) ? &operation_of(condition)->member : NULL;
    Diagnostic *error =
        ERROR_AT(ck, operation ? operation->at : condition.reference->at,
                 "incorrect condition variable usage: '%s%s%s' cannot stand here",
                 condition.symbol->name, operation ? "." : "", operation ? operation->text : "");
    Guess guess = {.written = operation ? operation->text : ""};
    for (size_t i = 0; operation && i < COUNT_OF(operations); i++)
        spelling_consider(&guess, operations[i]);
    if (operation && guess.best && strcmp(guess.best, operation->name->key) != 0)
        HINT(ck, error, "did you mean '%s'?", guess.best);
    else
        HINT(ck, error,
             "a condition has the statements qwait, qpwait(P) and qsignal, and "
             "the values queue and qlength");
    return check_parts_loosely(ck, condition.reference);
}

static TokenKind operation_keyword(Resolved condition) {
    return operation_of(condition) ? operation_of(condition)->member.name->token : TOKEN_EOF;
}

static Expr *check_one_condition(Checker *ck, Resolved condition) {
    Expr *e = check_place(ck, condition, operation_of(condition));
    if (!e->type || !type_is_array(e->type))
        return e;
    ERROR_AT(ck, condition.reference->at, "type conflict: '%s' is an array, and needs a subscript",
             check_spell_place(ck, e));
    return FAILED(ck, e->at);
}

Expr *check_condition_query(Checker *ck, Resolved condition) {
    TokenKind keyword = operation_keyword(condition);
    Position at = condition.reference->at;
    if ((keyword != TOKEN_QUEUE && keyword != TOKEN_QLENGTH) || condition.reference->arguments)
        return check_condition_misuse(ck, condition);
    Expr *one = check_one_condition(ck, condition);
    return keyword == TOKEN_QUEUE ? MAKE(ck, QUEUE, .at = at, .type = &type_boolean, .left = one)
                                  : MAKE(ck, QLENGTH, .at = at, .type = &type_integer, .left = one);
}

static void check_signal_all(Checker *ck, Position at) {
    const Block *monitor = ck->block->monitor;
    if (!report_extension(ck->compiler, at, "'qsignalall'") && monitor->signal != SIGNAL_CONTINUE)
        HINT(ck,
             ERROR_AT(ck, at,
                      "incorrect condition variable usage: 'qsignalall' is only for "
                      "monitors whose signaller continues"),
             "declare 'monitor %s signal continue;'", monitor->symbol->name);
}

static Opcode condition_opcode(Resolved condition) {
    TokenKind keyword = operation_keyword(condition);
    if (keyword == TOKEN_NAME && operation_of(condition)->member.name->word == WORD_QSIGNALALL)
        return OP_QSIGNAL_ALL;
    return keyword == TOKEN_QWAIT || keyword == TOKEN_QPWAIT ? OP_QWAIT
           : keyword == TOKEN_QSIGNAL                        ? OP_QSIGNAL
                                                             : OP_COUNT;
}

Stmt *check_condition_statement(Checker *ck, Resolved condition, Position at) {
    const Reference *r = condition.reference;
    Opcode op = condition_opcode(condition);
    if (op == OP_COUNT) {
        check_condition_misuse(ck, condition);
        return NULL;
    }
    const Ident *operation = &operation_of(condition)->member;
    bool has_priority = operation->name->token == TOKEN_QPWAIT;
    condition.symbol->block->has_waiters |= op == OP_QWAIT;
    if (op == OP_QSIGNAL && !ck->block->first_qsignal.line)
        ck->block->first_qsignal = at;
    if (op == OP_QSIGNAL_ALL)
        check_signal_all(ck, operation->at);
    Stmt *s = STMT(ck, CONDITION, .op = op, .at = at, .target = check_one_condition(ck, condition));
    if (check_arity(ck, r, operation->text, has_priority, has_priority) && has_priority)
        s->value = check_integer(ck, r->arguments, "a priority");
    if (ck->compiler->options.std_1984 && !ck->block->first_save.line)
        report_warning(ck->compiler, at,
                       "monitor variables not invariant: no 'save' comes before this '%s'",
                       operation->text);
    return s;
}

/* A local does not change while its process is blocked. */
static void note_awaited(Block *monitor, const Expr *e) {
    FOR_EACH_OPERAND (operand, e)
        note_awaited(monitor, operand);
    if (e->kind != EXPR_VARIABLE) {
        monitor->awaits_more |= e->kind == EXPR_QUERY || e->kind == EXPR_QUEUE ||
                                e->kind == EXPR_QLENGTH || e->kind == EXPR_COUNT;
        return;
    }
    Symbol *s = e->symbol;
    if (s->kind != SYMBOL_VARIABLE || e->instance || s->storage != VARIABLE_VALUE ||
        s->block->monitor != monitor)
        monitor->awaits_more = true;
    else
        s->is_awaited = true;
}

Stmt *check_await(Checker *ck, const ExprSyntax *condition, Position at) {
    Block *monitor = in_monitor_routine(ck) ? ck->block->monitor : NULL;
    if (!monitor)
        ERROR_AT(ck, at, "'await' may stand only in a monitor's routines");
    Stmt *s = STMT(ck, AWAIT, .at = at,
                   .value = check_boolean(ck, condition, "the condition of 'await'"));
    if (s->value->involves & INVOLVES_CALL)
        ERROR_AT(ck, at, "the condition of 'await' may not call a function, nor test the input");
    if (monitor) {
        monitor->awaits = true;
        note_awaited(monitor, s->value);
    }
    return s;
}

/* Invariance */

static bool check_may_save(Checker *ck, const StmtSyntax *s) {
    if (!in_monitor_routine(ck))
        ERROR_AT(ck, s->at, "save/restore only in monitor routines: this '%s' is in none",
                 s->kind == SYNTAX_SAVE ? "save" : "restore");
    return in_monitor_routine(ck);
}

static Expr *check_saved(Checker *ck, const ExprSyntax *e) {
    bool is_named = e->kind == SYNTAX_REFERENCE && !e->bracketed;
    Resolved name = is_named ? scope_resolve(ck, e->reference) : (Resolved){0};
    const Symbol *s = name.symbol;
    if (e->kind == SYNTAX_ERROR || (is_named && !s))
        return NULL;
    if (s && s->kind == SYMBOL_VARIABLE && s->block == ck->block->monitor && !name.holder &&
        s != s->block->own_index)
        return check_no_arguments(ck, name) ? check_place(ck, name, NULL) : NULL;
    ERROR_AT(ck, e->at,
             "only current monitor variables may be saved: this is no variable "
             "of the outer level of '%s'",
             ck->block->monitor->symbol->name);
    return NULL;
}

Stmt *check_save(Checker *ck, const StmtSyntax *syntax) {
    if (!check_may_save(ck, syntax)) {
        check_loosely(ck, syntax->items);
        return NULL;
    }
    ck->block->monitor->saves = true;
    if (!ck->block->first_save.line)
        ck->block->first_save = syntax->at;
    Stmt *s = STMT(ck, SAVE, .at = syntax->at);
    Expr **tail = &s->list;
    for (const ExprSyntax *e = syntax->items; e; e = e->next)
        LIST_APPEND(tail, check_saved(ck, e));
    return s;
}

Stmt *check_restore(Checker *ck, const StmtSyntax *syntax) {
    ck->block->restores = check_may_save(ck, syntax);
    return STMT(ck, RESTORE, .at = syntax->at);
}

/* Whole routines */

/* The signaller must leave the monitor by returning once. */
static void check_returning_signal(Checker *ck, const Block *routine) {
    const Symbol *s = routine->symbol;
    if (!s->flawed && (!s->starred || routine->called_inside))
        report_error(ck->compiler, routine->first_qsignal,
                     "under 'signal return', 'qsignal' may stand only in a starred routine that "
                     "the monitor does not call itself, and '%s' is %s",
                     s->name, s->starred ? "called by it" : "no starred routine");
}

void check_monitor_routines(Checker *ck) {
    const Block *monitor = ck->block;
    for (int32_t i = monitor->index; i < ck->model->blocks.count; i++) {
        const Block *routine = ck->model->blocks.items[i];
        if (routine->monitor != monitor)
            continue;
        if (monitor->signal == SIGNAL_RETURN && routine->first_qsignal.line)
            check_returning_signal(ck, routine);
        if (routine->first_save.line && !routine->restores)
            report_warning(ck->compiler, routine->first_save,
                           "missing restore: '%s' saves variables and never restores them",
                           routine->symbol->name);
    }
}
