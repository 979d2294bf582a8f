#include "front/tree/model.h"

static const char *variable_noun(const Symbol *s) {
    if (symbol_is_event(s))
        return "an event";
    if (s->type && (s->type->kind == TYPE_MONITOR || s->type->kind == TYPE_CHANNEL))
        return s->type->kind == TYPE_MONITOR ? "a monitor" : "a channel";
    if (s->type && type_is_array(s->type))
        return "an array";
    if (s->type && s->type->kind == TYPE_RECORD)
        return "a record";
    return symbol_is_reference(s) ? "a var parameter" : "a variable";
}

const char *symbol_noun(const Symbol *s) {
    switch (s->kind) {
    case SYMBOL_CONSTANT:
        return "a constant";
    case SYMBOL_TYPE:
        return "a type";
    case SYMBOL_FIELD:
        return "a field";
    case SYMBOL_VARIABLE:
        return variable_noun(s);
    case SYMBOL_CONDITION:
        return "a condition";
    case SYMBOL_ENTRY:
        return "an entry";
    case SYMBOL_ROUTINE:
        return s->body->kind == ROUTINE_FUNCTION ? "a function" : "a procedure";
    case SYMBOL_MONITOR:
        return "a monitor";
    case SYMBOL_SYNCHRONISER:
        return "a synchroniser";
    default:
        return "predeclared";
    }
}

Parts place_parts(const Expr *place) {
    if (!expr_is_selector(place))
        return (Parts){0, place->type->parts};
    Parts whole = place_parts(place->left);
    return place->kind == EXPR_FIELD ? parts_of_field(whole, place->left->type, place->field)
                                     : whole;
}

const char *symbol_why_read_only(const Symbol *variable, const Block *in) {
    if (variable->counting)
        return "it is the variable of a for statement, and read-only in its body";
    if (variable == variable->block->own_index)
        return "it is the subscript of its instance";
    if (variable->read_only)
        return "an open array is read-only without 'var'";
    if (variable->block->kind == ROUTINE_MAIN && in->monitor)
        return "a global variable is read-only in a monitor";
    if (variable->starred && variable->block != in->monitor)
        return "a starred variable is read-only outside its monitor";
    return NULL;
}
