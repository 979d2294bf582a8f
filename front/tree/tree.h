/* The checked tree: what a program means, whichever language it was written in. Every name is a
 * symbol, every expression has a type, and every conversion and range check is a node. Lists run
 * through `next`. A tree with an EXPR_ERROR in it goes no further than the checker. */
#ifndef PEAL_FRONT_TREE_TREE_H
#define PEAL_FRONT_TREE_TREE_H

#include "base/arena.h"
#include "bytecode/bytecode.h"
#include "front/common/position.h"

typedef struct Expr Expr;
typedef struct Stmt Stmt;
typedef struct Symbol Symbol;
typedef VECTOR(Symbol *) Symbols;

typedef enum {
    EXPR_ERROR,
    EXPR_CONSTANT, /* a scalar, whose bits are `value` */
    EXPR_LITERAL,  /* `value` bytes of `text` */

    /* A chain of selectors runs through `left`, down to a variable, a call or a literal. */
    EXPR_VARIABLE,
    EXPR_FIELD,
    EXPR_ELEMENT, /* left[right] */
    EXPR_SLICE,   /* left[right..third] */

    EXPR_UNARY, /* these two are the instruction `op` */
    EXPR_BINARY,
    EXPR_SQUARE,
    EXPR_RELATION, /* of two scalars */
    EXPR_SAME,     /* whether two arrays or records are equal */
    EXPR_AND_THEN,
    EXPR_OR_ELSE,
    EXPR_RETYPE, /* the same bits as another type */
    EXPR_CHECK,  /* left, which must be a value of the type; `text` is for the fault's message */
    EXPR_LOW,    /* of an open array, as is the next */
    EXPR_HIGH,

    EXPR_JOIN,    /* the text that a write of its arguments gives; any symbol has room for it */
    EXPR_ITEM,    /* left:right:third, among those arguments or a write's */
    EXPR_CUT,     /* copy(left, right, third) */
    EXPR_LENGTH,  /* of a string or an open array */
    EXPR_POS,     /* pos(left, right) */
    EXPR_COMPARE, /* -1, 0 or 1, by the order of two strings */

    EXPR_CALL,
    EXPR_UPDATE, /* `op` is CAS, EXCHANGE or FETCH_ADD, of the variable `left`; `text` is its name
                  */
    EXPR_QUERY,  /* `op` asks the runtime: RANDOM (below value), ACTIVE, AT_EOF and the like */
    EXPR_QUEUE,  /* of the condition `left`, as is the next */
    EXPR_QLENGTH,
    EXPR_COUNT,    /* by `op`, of what is queued at the entry or the channel `left` */
    EXPR_RECEIVED, /* the message that has just come */
} ExprKind;

typedef enum {
    RELATION_EQUAL,
    RELATION_UNEQUAL,
    RELATION_AT_MOST,
    RELATION_LESS,
    RELATION_AT_LEAST,
    RELATION_GREATER,
} Relation;

/* What evaluating an expression involves, in any of its parts. */
enum {
    INVOLVES_CALL = 1, /* or input, or an update */
    INVOLVES_RANDOM = 2,
    INVOLVES_ACTIVE = 4,
    INVOLVES_VARIABLE = 8, /* other than a parameter */
};

#define RANDOM_RANGE ((int64_t)1 << 31)

/* Its operands are evaluated in the order of their fields. */
struct Expr {
    ExprKind kind;
    union {
        Opcode op;
        Relation relation;
    };
    uint8_t involves;
    bool bracketed; /* so it is a value, and never the variable itself */
    bool qualified; /* its symbol was named as M.X */
    Position at;
    const Type *type; /* NULL for an error */
    int64_t value;
    union {
        Symbol *symbol; /* a variable, a condition or a function */
        const Field *field;
        const char *text;
    };
    /* The monitor or synchroniser in which its symbol is meant, or NULL if there is only one, or it
     * is the monitor whose text this is. */
    Expr *instance;
    Expr *left, *right, *third, *arguments;
    Expr *next;
};

static inline bool expr_is_selector(const Expr *e) {
    return e->kind >= EXPR_FIELD && e->kind <= EXPR_SLICE;
}

static inline bool expr_is_constant(const Expr *e) {
    return e->kind == EXPR_CONSTANT || e->kind == EXPR_LITERAL;
}

/* The variable or condition that it is, or is a part of; or else NULL. */
static inline Symbol *expr_root(const Expr *e) {
    while (expr_is_selector(e))
        e = e->left;
    return e->kind == EXPR_VARIABLE ? e->symbol : NULL;
}

/* That of the variable which it is, or is a part of. */
static inline const Expr *expr_instance(const Expr *e) {
    while (expr_is_selector(e))
        e = e->left;
    return e->instance;
}

/* The first for NULL, and NULL after the last. */
static inline Expr *expr_operand_after(const Expr *e, const Expr *operand) {
    if (!operand && e->instance)
        return e->instance;
    if (!operand || operand == e->instance)
        return e->left ? e->left : e->arguments;
    return operand == e->left ? e->right : operand == e->right ? e->third : operand->next;
}

#define FOR_EACH_OPERAND(operand, e)                                                               \
    for (Expr * (operand) = NULL; ((operand) = expr_operand_after(e, operand));)

typedef struct Choice {
    AlternativeKind kind;
    Position at;
    Stmt *replicators; /* each is a STMT_FOR with no body; the outermost is first */
    Expr *guard;       /* NULL for noguard */
    Expr *delay;
    Stmt *operation; /* a STMT_ACCEPT, STMT_SEND or STMT_RECEIVE; or NULL */
    Stmt *body;      /* what runs after that */
    struct Choice *next;
} Choice;

/* The rest is as in SelectInfo. */
typedef struct {
    Choice *choices;
    bool in_order, gathers;
    int32_t option_slots;
    Symbol *extent; /* or NULL */
} Alternatives;

/* Values for which a case statement runs one of its arms. */
typedef struct {
    int64_t low, high;
    int32_t arm;
    Position at;
} CaseLabel;

typedef struct {
    VECTOR(CaseLabel) labels; /* in order, and apart */
    VECTOR(Stmt *) arms;
} Cases;

/* Besides these, a condition is `value`, and a loop or a branch has a `body`. */
typedef enum {
    STMT_COMPOUND,
    /* Brings the variables in `list` into being, with any first `value`. The `arguments` of each,
     * and then those of the statement, are the bounds of its open dimensions. */
    STMT_DECLARE,
    STMT_ASSIGN,
    STMT_INCREASE, /* target := target `op` value */
    STMT_CALL,
    STMT_IF,
    STMT_CASE,
    STMT_WHILE,
    STMT_REPEAT,
    STMT_FOR, /* `target` from `value` to `limit`, by FOR_UP or FOR_DOWN */
    STMT_BREAK,
    STMT_CONTINUE,
    STMT_EXIT,
    STMT_ASSERT,
    STMT_READ,       /* each of `list` is an EXPR_UNARY, whose op reads into its operand */
    STMT_READ_BLOCK, /* into `target`, with the count to `limit` */
    STMT_WRITE,      /* or HALT, of `list` */
    STMT_ATOMIC,

    STMT_COBEGIN, /* these two enrol in `list` */
    STMT_LAUNCH,  /* with priority `value` */
    STMT_SEMAPHORE,
    STMT_EVENT,
    STMT_CONDITION,
    STMT_AWAIT,
    STMT_WHEN,
    STMT_SAVE,
    STMT_RESTORE,
    STMT_ENTRY_CALL, /* of `target`, with priority `limit` */
    STMT_TRY_ENTRY,  /* the same within `value` milliseconds, and then `body` */
    STMT_ACCEPT,     /* of `target`, whose parameters are `list`; it stands only in a Choice */
    STMT_SELECT,
    STMT_SEND,    /* these four are on the channel `target` */
    STMT_RECEIVE, /* `limit` := `value`, which is made of an EXPR_RECEIVED */
    STMT_DRAIN,   /* the same and then `body`, until it is closed */
    STMT_CLOSE,
    STMT_PRIMITIVE, /* one instruction, with at most one value: switch, delay(MS) and the like */
} StmtKind;

struct Stmt {
    StmtKind kind;
    Opcode op; /* where one kind covers several: WAIT or SIGNAL, QWAIT or QSIGNAL, and so on */
    Position at;
    bool ends_line, has_else;
    bool item_by_item, dumps_processes; /* of a write */
    Symbol *callee;                     /* or the entry that is accepted */
    Position call_at;
    Expr *instance; /* of the callee, as in an Expr */
    Expr *arguments;
    Expr *target; /* what is assigned, counted or operated on */
    Expr *value, *limit, *list;
    union {
        Alternatives *alternatives;
        Cases *cases;
        const Type *filled; /* by a first value: each variable's type, or that of its elements */
    };
    Stmt *body, *otherwise;
    Stmt *next;
};

#endif
