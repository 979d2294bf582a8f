/* Making expressions. Each is folded as it is made: an operation on constants becomes its result,
 * unless working that out would fault. One with an error for an operand is an error. */
#ifndef PEAL_FRONT_TREE_BUILD_H
#define PEAL_FRONT_TREE_BUILD_H

#include "front/tree/model.h"
#include "front/tree/types.h"

/* No string of up to so many bytes is too long to be put together in a frame. */
enum { LONGEST_SCRATCH_TEXT = 4096 };

Expr *expr_make(Compiler *c, Expr e);
#define EXPR(c, kind, ...) expr_make(c, (Expr){EXPR_##kind, __VA_ARGS__})

static inline Expr *expr_constant(Compiler *c, Position at, const Type *type, int64_t value) {
    return EXPR(c, CONSTANT, .at = at, .type = type, .value = value);
}

static inline Expr *expr_error(Compiler *c, Position at) {
    return EXPR(c, ERROR, .at = at);
}

/* The value of an ordinal expression, checked if it could be outside the range. `note` is for the
 * fault's message, or NULL. */
Expr *expr_within(Compiler *c, Expr *e, const Type *range, const char *note);

/* A char as a string; a string as it is. */
Expr *expr_as_text(Compiler *c, Expr *e);

/* The most bytes that a write of it can give. */
int64_t expr_longest_text(const Expr *e);

/* fold.c */

void fold(Expr *e);

/* A '+' makes a join of two, whose op is ADD. Once a chain of them is complete, this makes one join
 * of it, or a literal if all are constant strings. Doing so at each link would be quadratic. */
void fold_join(Compiler *c, Expr *e);

/* Makes a literal of a join of any constants. */
void fold_format(Compiler *c, Expr *join);

#endif
