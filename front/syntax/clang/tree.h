/* The syntax tree. The parser builds it, and the checker fills in what each name means and narrows
 * the kinds marked "checked". Lists run through `next`; an empty statement is NULL. */
#ifndef PEAL_FRONT_SYNTAX_CLANG_TREE_H
#define PEAL_FRONT_SYNTAX_CLANG_TREE_H

#include "front/common/compiler.h"
#include "front/syntax/clang/token.h"

typedef struct Expr Expr;
typedef struct Stmt Stmt;
typedef struct Symbol Symbol;

/* An occurrence of a name. `name` is NULL where there is none. */
typedef struct {
    Name *name;
    const char *text;
    Position at;
} Ident;

/* NAME.MEMBER[INDEX].OPERATION(ARGUMENTS), where all but the name is optional. Only the
 * declarations can tell a variable from a call, or the member in M.X from the operation in E.sync.
 */
typedef struct {
    Position at; /* of it all */
    Ident id;
    const Ident *member, *operation; /* or NULL */
    Expr *index, *arguments;
    bool prefix; /* the argument has no brackets, as in `not X` */
    Symbol *symbol;
} Reference;

typedef enum {
    EXPR_ERROR,
    EXPR_NUMBER,
    EXPR_STRING,
    EXPR_REFERENCE,
    EXPR_UNARY, /* op is NEGATE, NOT, ODD, or MOVE for a plus sign */
    EXPR_BINARY,
    EXPR_QUERY,    /* op asks the runtime: RANDOM (below value), ACTIVE, CLOCK and the like */
    EXPR_VARIABLE, /* checked, as are the rest */
    EXPR_CALL,
    EXPR_QUEUE,
    EXPR_QLENGTH,
} ExprKind;

/* What evaluating an expression involves, in any of its parts. */
enum {
    INVOLVES_CALL = 1,
    INVOLVES_RANDOM = 2,
    INVOLVES_ACTIVE = 4,
    INVOLVES_VARIABLE = 8, /* other than a parameter */
};

#define RANDOM_RANGE ((int64_t)1 << 31)

struct Expr {
    ExprKind kind;
    Position at;
    union {
        Opcode op;
        TokenKind sign; /* of EXPR_BINARY */
    };
    int32_t height;
    uint8_t involves;
    bool bracketed;
    bool as_byte;  /* it is an item, with a $ */
    int64_t value; /* a number; a string's length */
    union {
        Expr *left;
        Reference *reference;
        const char *text;
    };
    Expr *right;
    Expr *next;
};

typedef enum {
    STORAGE_INTEGER,
    STORAGE_ARRAY,
    STORAGE_EVENT,
    STORAGE_REFERENCE,
    STORAGE_EVENT_REFERENCE,
    STORAGE_LINK,
} Storage;

typedef struct Formal {
    Ident id;
    Storage kind;
    bool flawed; /* by a syntax error, so its uses are not to be judged */
    Symbol *symbol;
    struct Formal *next;
} Formal;

typedef struct Choice {
    AlternativeKind kind;
    Position at;
    Expr *guard; /* NULL for noguard */
    Expr *delay;
    Stmt *body; /* an accept's is the STMT_ACCEPT */
    struct Choice *next;
} Choice;

typedef enum {
    STMT_COMPOUND,
    STMT_ASSIGN,
    STMT_CALL,
    STMT_IF,
    STMT_WHILE,
    STMT_REPEAT,
    STMT_FOR,
    STMT_COBEGIN,
    STMT_LAUNCH,
    STMT_SEMAPHORE,
    STMT_SAVE,
    STMT_RESTORE,
    STMT_ACCEPT,
    STMT_SELECT,
    STMT_TRY_ENTRY,
    STMT_READ,
    STMT_WRITE,
    STMT_PRIMITIVE,  /* one instruction, with at most one value: switch, delay(MS) and the like */
    STMT_ENTRY_CALL, /* checked, as are the rest */
    STMT_CONDITION,
    STMT_EVENT,
    STMT_AWAIT,
    STMT_ASSERT,
} StmtKind;

struct Stmt {
    StmtKind kind;
    Position at;
    Opcode op;        /* where one kind covers several: WAIT or SIGNAL, FOR_UP or FOR_DOWN, ... */
    bool ends_line;   /* readln or writeln */
    Position else_at; /* of a select; line 0 if it has no else */
    Reference *reference; /* what is called, launched, accepted or operated on */
    Expr *target;         /* what is assigned, counted, or used as a semaphore */
    Expr *value;          /* or the condition, first value, priority or milliseconds */
    union {
        Expr *limit;
        Expr *items; /* what is read, written, saved or enrolled in */
        Formal *formals;
        Choice *choices;
    };
    Stmt *body, *otherwise;
    Stmt *next;
};

typedef enum {
    DECL_CONSTANT,
    DECL_VARIABLE,
    DECL_EVENT,
    DECL_CONDITION,
    DECL_ENTRY,
    DECL_ROUTINE,
    DECL_MONITOR,
    DECL_SYNCHRONISER,
    DECL_PROGRAM,
} DeclKind;

typedef struct Decl {
    DeclKind kind;
    Ident id;
    bool starred;
    bool flawed;        /* by a syntax error, so its uses are not to be judged */
    bool opens_section; /* it is the first after its keyword */
    bool is_function, is_forward;
    SignalKind signal;
    Expr *value;      /* of a constant */
    Expr *low, *high; /* of an array */
    Formal *formals;
    struct Decl *declarations;
    Stmt *body;
    Position end; /* of the body; line 0 if the parser never got there */
    struct Decl *next;
} Decl;

typedef struct {
    Decl *program;
    NameTable *names;
} Tree;

/* After syntax errors the tree holds what could be understood. */
Tree parse_program(Compiler *c, int32_t file);

#endif
