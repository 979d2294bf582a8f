/* What stands only in a monitor: operations on conditions, await, save and restore. */
#include <string.h>

#include "front/check/checker.h"
#include "front/common/spelling.h"

static bool in_monitor_routine(const Checker *ck) {
    return ck->block->monitor && ck->block->monitor != ck->block;
}

/* Conditions */

void check_condition_misuse(Checker *ck, const Reference *r) {
    static const char *const operations[] = {"qwait", "qpwait",  "qsignal",
                                             "queue", "qlength", "qsignalall"};
    Compiler *c = ck->compiler;
    const Ident *operation = r->operation;
    Diagnostic *error =
        report_error(c, operation ? operation->at : r->at,
                     "incorrect condition variable usage: '%s%s%s' cannot stand here",
                     r->symbol->id.text, operation ? "." : "", operation ? operation->text : "");
    Guess guess = {.written = operation ? operation->text : ""};
    for (size_t i = 0; operation && i < COUNT_OF(operations); i++)
        spelling_consider(&guess, operations[i]);
    if (operation && guess.best && strcmp(guess.best, operation->name->key) != 0)
        report_hint(c, error, "did you mean '%s'?", guess.best);
    else
        report_hint(c, error,
                    "a condition has the statements qwait, qpwait(P) and qsignal, and "
                    "the values queue and qlength");
}

static TokenKind operation_keyword(const Reference *r) {
    return r->operation ? r->operation->name->token : TOKEN_EOF;
}

Sort check_condition_query(Checker *ck, Expr *e) {
    Reference *r = e->reference;
    TokenKind keyword = operation_keyword(r);
    if ((keyword != TOKEN_QUEUE && keyword != TOKEN_QLENGTH) || r->arguments) {
        check_condition_misuse(ck, r);
        check_parts_loosely(ck, r);
        return SORT_EITHER;
    }
    check_subscript(ck, r);
    e->kind = keyword == TOKEN_QUEUE ? EXPR_QUEUE : EXPR_QLENGTH;
    e->involves = r->index ? r->index->involves : 0;
    return keyword == TOKEN_QUEUE ? SORT_EITHER : SORT_INTEGER;
}

static void check_signal_all(Checker *ck, const Stmt *s) {
    Compiler *c = ck->compiler;
    const Block *monitor = ck->block->monitor;
    Position at = s->reference->operation->at;
    if (!report_extension(c, at, "'qsignalall'") && monitor->signal != SIGNAL_CONTINUE)
        report_hint(c,
                    report_error(c, at,
                                 "incorrect condition variable usage: 'qsignalall' is only for "
                                 "monitors whose signaller continues"),
                    "declare 'monitor %s signal continue;'", monitor->symbol->id.text);
}

static void note_signal(Checker *ck, const Stmt *s) {
    Block *block = ck->block;
    if (!block->first_qsignal.line)
        block->first_qsignal = s->at;
    if (block->result && block->monitor->signal == SIGNAL_RETURN && !block->result->assigned)
        block->result->needs_zero = true;
}

void check_condition_statement(Checker *ck, Stmt *s) {
    Reference *r = s->reference;
    TokenKind keyword = operation_keyword(r);
    if (keyword == TOKEN_QWAIT || keyword == TOKEN_QPWAIT) {
        s->op = OP_QWAIT;
        r->symbol->block->has_waiters = true;
    } else if (keyword == TOKEN_QSIGNAL) {
        s->op = OP_QSIGNAL;
        note_signal(ck, s);
    } else if (keyword == TOKEN_NAME && r->operation->name->word == WORD_QSIGNALALL) {
        s->op = OP_QSIGNAL_ALL;
        check_signal_all(ck, s);
    } else {
        check_condition_misuse(ck, r);
        check_parts_loosely(ck, r);
        return;
    }
    s->kind = STMT_CONDITION;
    s->value = r->arguments;
    check_subscript(ck, r);
    if (check_arity(ck, r, r->operation, keyword == TOKEN_QPWAIT) && s->value)
        check_integer(ck, s->value, "a priority");
    if (ck->compiler->options.std_1984 && !ck->block->first_save.line)
        report_warning(ck->compiler, s->at,
                       "monitor variables not invariant: no 'save' comes before this '%s'",
                       r->operation->text);
}

void check_await(Checker *ck, Stmt *s) {
    s->kind = STMT_AWAIT;
    if (!in_monitor_routine(ck))
        report_error(ck->compiler, s->at, "'await' may stand only in a monitor's routines");
    check_boolean(ck, s->value, "the condition of 'await'");
    if (s->value->involves & INVOLVES_CALL)
        report_error(ck->compiler, s->at, "the condition of 'await' may not call a function");
}

/* Invariance */

static bool check_may_save(Checker *ck, const Stmt *s) {
    if (!in_monitor_routine(ck))
        report_error(ck->compiler, s->at,
                     "save/restore only in monitor routines: this '%s' is in none",
                     s->kind == STMT_SAVE ? "save" : "restore");
    return in_monitor_routine(ck);
}

static void check_saved(Checker *ck, Expr *e) {
    Reference *r = e->kind == EXPR_REFERENCE && !e->bracketed ? e->reference : NULL;
    Symbol *s = r ? scope_resolve(ck, r) : NULL;
    if (e->kind == EXPR_ERROR || (r && !s))
        return;
    if (!s || s->kind != SYMBOL_VARIABLE || s->block != ck->block->monitor) {
        report_error(ck->compiler, e->at,
                     "only current monitor variables may be saved: this is no variable "
                     "of the outer level of '%s'",
                     ck->block->monitor->symbol->id.text);
        return;
    }
    if (check_no_arguments(ck, r) && r->index)
        check_subscript(ck, r);
    check_note_use(ck, s, USE_SAVE, &e->at);
    e->kind = EXPR_VARIABLE;
}

void check_save(Checker *ck, Stmt *s) {
    if (!check_may_save(ck, s)) {
        check_loosely(ck, s->items);
        return;
    }
    ck->block->monitor->saves = true;
    if (!ck->block->first_save.line)
        ck->block->first_save = s->at;
    for (Expr *e = s->items; e; e = e->next)
        check_saved(ck, e);
}

void check_restore(Checker *ck, Stmt *s) {
    ck->block->restores = check_may_save(ck, s);
}

/* Whole routines */

/* The signaller must leave the monitor by returning once. */
static void check_returning_signal(Checker *ck, const Block *routine) {
    const Symbol *s = routine->symbol;
    if (!s->flawed && (!s->starred || routine->called_inside))
        report_error(ck->compiler, routine->first_qsignal,
                     "under 'signal return', 'qsignal' may stand only in a starred routine that "
                     "the monitor does not call itself, and '%s' is %s",
                     s->id.text, s->starred ? "called by it" : "no starred routine");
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
                           routine->symbol->id.text);
    }
}
