/* Channels: their types, and what is done with them. */
#include "front/check/checker.h"

const Type *check_channel_type(Checker *ck, const TypeSyntax *syntax) {
    const Expr *capacity = syntax->simple
                               ? check_conversion(ck, check_constant(ck, syntax->simple),
                                                  &type_integer, "the capacity of a channel")
                               : expr_constant(ck->compiler, syntax->at, &type_integer, 0);
    const Type *message = check_passed_type(ck, syntax->element, false);
    if (capacity->type && capacity->value < 0)
        ERROR_AT(ck, capacity->at, "out of range: the capacity of a channel cannot be %lld",
                 (long long)capacity->value);
    if (!message || !check_copyable(ck, message, syntax->element->at) || !capacity->type ||
        capacity->value < 0)
        return NULL;
    return type_new_channel(ck->compiler, message, capacity->value);
}

bool check_outside_monitors(Checker *ck, Position at) {
    if (ck->block->monitor)
        HINT(ck,
             ERROR_AT(ck, at, "no channels in monitors: this stands in '%s'",
                      ck->block->monitor->symbol->name),
             "a process that blocked here would keep the monitor; use a condition");
    return !ck->block->monitor;
}

static Expr *as_channel(Checker *ck, Expr *e, const char *role) {
    if (!e->type || e->type->kind != TYPE_CHANNEL)
        return check_reject(ck, e, role, "a channel");
    return check_outside_monitors(ck, e->at) ? e : FAILED(ck, e->at);
}

Stmt *check_send(Checker *ck, const StmtSyntax *syntax) {
    Expr *channel = as_channel(ck, check_expression(ck, syntax->target), "what comes before '!'");
    return STMT(ck, SEND, .at = syntax->at, .target = channel,
                .value = check_as(ck, syntax->value, channel->type ? channel->type->message : NULL,
                                  "the value sent"));
}

Stmt *check_receive(Checker *ck, const StmtSyntax *syntax) {
    bool drains = syntax->kind == SYNTAX_DRAIN;
    Expr *channel = as_channel(ck, check_expression(ck, syntax->target),
                               drains ? "what follows 'in'" : "what comes before '?'");
    Expr *variable = check_target(ck, syntax->value, TARGET_ASSIGN);
    Expr *message = channel->type
                        ? MAKE(ck, RECEIVED, .at = variable->at, .type = channel->type->message)
                        : channel;
    if (message->type && variable->type && !check_converts(message, variable->type)) {
        ERROR_AT(ck, variable->at, "type conflict: each message of '%s' is %s, and '%s' is %s",
                 check_spell_place(ck, channel), NOUN(ck, message->type),
                 check_spell_place(ck, variable), NOUN(ck, variable->type));
        message = FAILED(ck, variable->at);
    }
    return STMT(ck, RECEIVE, .at = syntax->at, .target = channel, .limit = variable,
                .value = check_conversion(ck, message, variable->type, "the value received"));
}

Stmt *check_drain(Checker *ck, const StmtSyntax *syntax) {
    Stmt *s = check_receive(ck, syntax);
    s->kind = STMT_DRAIN;
    s->body = check_loop_body(ck, syntax);
    return s;
}

bool is_close(Resolved name) {
    const Selector *last = selector_last(name.rest);
    return name.symbol->kind == SYMBOL_VARIABLE && name.symbol->type->holds_object && last &&
           last->member.name && last->member.name->word == WORD_CLOSE;
}

Stmt *check_close(Checker *ck, Resolved name, Position at) {
    Expr *channel =
        as_channel(ck, check_place(ck, name, selector_last(name.rest)), "what is closed");
    check_arity(ck, name.reference, "close", 0, 0);
    return STMT(ck, CLOSE, .at = at, .target = channel);
}

Expr *check_channel_length(Checker *ck, Expr *channel, const Selector *selector) {
    if (selector->member.name->word == WORD_LENGTH)
        return MAKE(ck, COUNT, .op = OP_COUNT_MESSAGES, .at = selector->at, .type = &type_integer,
                    .left = as_channel(ck, channel, ""));
    HINT(ck,
         ERROR_AT(ck, selector->member.at,
                  "type conflict: '%s' is a channel, and '.%s' cannot stand here",
                  check_spell_place(ck, channel), selector->member.text),
         "a channel has the statements 'C ! X', 'C ? X' and 'C.close', and the value 'C.length'");
    return FAILED(ck, selector->at);
}
