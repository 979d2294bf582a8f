/* Sequential statements, and the way to the others. */
#include "front/check/checker.h"

/* A checked one that does nothing else. */
static bool is_plain_assignment(const Stmt *s) {
    return s->kind == STMT_ASSIGN && s->target->kind == EXPR_VARIABLE &&
           !(s->value->involves & INVOLVES_CALL);
}

static void check_assignment(Checker *ck, Stmt *s) {
    Symbol *variable = check_target(ck, s->target, TARGET_ASSIGN);
    int32_t first_access = ck->model->accesses.count;
    if (!variable) {
        check_loosely(ck, s->value);
        return;
    }
    check_integer(ck, s->value, "the value assigned");
    if (is_plain_assignment(s))
        check_note_idle_reads(ck, variable, first_access);
    if (ck->branch_depth == 0 && variable->block == ck->block)
        variable->assigned = true;
}

static void check_for(Checker *ck, Stmt *s) {
    Symbol *counter = check_counter(ck, s->target);
    check_integer(ck, s->value, "a bound of a for statement");
    check_integer(ck, s->limit, "a bound of a for statement");
    if (counter)
        counter->counting = true;
    ck->loops++;
    check_statements(ck, s->body);
    ck->loops--;
    if (counter)
        counter->counting = false;
}

static void check_semaphore(Checker *ck, Stmt *s) {
    if (!ck->block->monitor) {
        check_target(ck, s->target, s->op == OP_WAIT ? TARGET_WAIT : TARGET_SIGNAL);
        return;
    }
    Compiler *c = ck->compiler;
    report_hint(c,
                report_error(c, s->at, "no semaphores in monitors: '%s' stands in '%s'",
                             s->op == OP_WAIT ? "wait" : "signal",
                             ck->block->monitor->symbol->id.text),
                "use a condition, with 'C.%s'", s->op == OP_WAIT ? "qwait" : "qsignal");
    check_loosely(ck, s->target);
}

static void check_read(Checker *ck, Stmt *s) {
    for (Expr *item = s->items; item; item = item->next)
        check_target(ck, item, TARGET_READ);
}

static void check_write(Checker *ck, Stmt *s) {
    for (Expr *item = s->items; item; item = item->next) {
        if (item->as_byte)
            check_integer(ck, item, "an item with '$'");
        else if (item->kind != EXPR_STRING || item->bracketed)
            check_expression(ck, item);
    }
}

/* Calls, and what looks like them */

static void reject_as_statement(Checker *ck, Reference *r) {
    Compiler *c = ck->compiler;
    const Symbol *s = r->symbol;
    Diagnostic *error =
        report_error(c, r->at, "type conflict: '%s' is %s, not a procedure", s->id.text,
                     s->kind == SYMBOL_PREDECLARED ? "a value" : symbol_noun(s));
    if (s->kind == SYMBOL_VARIABLE)
        report_hint(c, error, "to assign it, write ':=' and a value");
    else if (s->kind == SYMBOL_ROUTINE)
        report_hint(c, error, "use its result, as in 'X := %s'", s->id.text);
    check_parts_loosely(ck, r);
}

static void check_assertion(Checker *ck, Stmt *s) {
    s->kind = STMT_ASSERT;
    check_boolean(ck, s->value, "an assertion");
}

static void check_predeclared_statement(Checker *ck, Stmt *s) {
    Reference *r = s->reference;
    Opcode op = r->symbol->op;
    if (op == OP_NOT || op == OP_WORKERS || op == OP_CLOCK || op == OP_ME) {
        reject_as_statement(ck, r);
        return;
    }
    if (!check_arity(ck, r, &r->id, op != OP_END && op != OP_SUSPEND))
        return;
    s->kind = STMT_PRIMITIVE;
    s->op = op;
    s->value = r->arguments;
    if (op == OP_AWAIT)
        check_await(ck, s);
    else if (op == OP_ASSERT)
        check_assertion(ck, s);
    else if (s->value)
        check_integer(ck, s->value, "an argument");
}

static void check_call_statement(Checker *ck, Stmt *s) {
    Reference *r = s->reference;
    const Symbol *callee = scope_resolve(ck, r);
    if (!callee) {
        check_parts_loosely(ck, r);
    } else if (callee->kind == SYMBOL_ROUTINE && callee->body->kind == ROUTINE_PROCEDURE) {
        check_call(ck, r, false);
    } else if (callee->kind == SYMBOL_ENTRY) {
        s->kind = STMT_ENTRY_CALL;
        check_entry_call(ck, r);
    } else if (callee->kind == SYMBOL_CONDITION) {
        check_condition_statement(ck, s);
    } else if (symbol_is_event(callee)) {
        check_event_statement(ck, s);
    } else if (callee->kind == SYMBOL_PREDECLARED) {
        check_predeclared_statement(ck, s);
    } else if (callee->kind == SYMBOL_SYNCHRONISER) {
        report_error(ck->compiler, s->at,
                     "synchroniser call only in cobegin: '%s' has to run as a process",
                     callee->id.text);
        check_parts_loosely(ck, r);
    } else {
        reject_as_statement(ck, r);
    }
}

/* As in `if X > Most then Most := X`: the variable, or NULL. */
static const Symbol *only_assigns(const Stmt *s) {
    const Stmt *body = s->body && s->body->kind == STMT_COMPOUND ? s->body->body : s->body;
    if (s->kind != STMT_IF || s->otherwise || (s->value->involves & INVOLVES_CALL) || !body ||
        body->next)
        return NULL;
    return is_plain_assignment(body) ? body->target->reference->symbol : NULL;
}

/* if, while and repeat */
static void check_conditional(Checker *ck, Stmt *s) {
    int32_t first_access = ck->model->accesses.count;
    if (s->kind != STMT_REPEAT)
        check_boolean(ck, s->value, "a condition");
    check_statements(ck, s->body);
    check_statements(ck, s->otherwise);
    if (s->kind == STMT_REPEAT && s->value)
        check_boolean(ck, s->value, "a condition");
    if (only_assigns(s))
        check_note_idle_reads(ck, only_assigns(s), first_access);
}

static void check_compound(Checker *ck, Stmt *s) {
    check_statements(ck, s->body);
}

static void check_primitive(Checker *ck, Stmt *s) {
    ck->model->dumps_stack |= s->op == OP_DUMP_STACK;
}

static void check_statement(Checker *ck, Stmt *s) {
    static const struct {
        void (*check)(Checker *, Stmt *);
        bool branches;
    } kinds[] = {
        [STMT_COMPOUND] = {check_compound, false},
        [STMT_ASSIGN] = {check_assignment, false},
        [STMT_CALL] = {check_call_statement, false},
        [STMT_IF] = {check_conditional, true},
        [STMT_WHILE] = {check_conditional, true},
        [STMT_REPEAT] = {check_conditional, true},
        [STMT_FOR] = {check_for, true},
        [STMT_COBEGIN] = {check_cobegin, false},
        [STMT_LAUNCH] = {check_launch, false},
        [STMT_SEMAPHORE] = {check_semaphore, false},
        [STMT_SAVE] = {check_save, false},
        [STMT_RESTORE] = {check_restore, false},
        [STMT_ACCEPT] = {check_accept, true},
        [STMT_SELECT] = {check_select, true},
        [STMT_TRY_ENTRY] = {check_try_entry, true},
        [STMT_READ] = {check_read, false},
        [STMT_WRITE] = {check_write, false},
        [STMT_PRIMITIVE] = {check_primitive, false},
    };
    bool branches = kinds[s->kind].branches;
    bool loops = s->kind == STMT_WHILE || s->kind == STMT_REPEAT || s->kind == STMT_FOR;
    ck->branch_depth += branches;
    if (loops)
        VECTOR_PUSH(ck->compiler->scratch, ck->loop_starts, ck->model->accesses.count);
    kinds[s->kind].check(ck, s);
    ck->loop_starts.count -= loops;
    ck->branch_depth -= branches;
}

void check_statements(Checker *ck, Stmt *list) {
    for (Stmt *s = list; s; s = s->next)
        check_statement(ck, s);
}
