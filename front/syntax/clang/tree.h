/* The syntax tree of CLANG: the text as it was written, with no name resolved. Nothing changes it
 * once it is parsed. Lists run through `next`; an empty statement is NULL. */
#ifndef PEAL_FRONT_SYNTAX_CLANG_TREE_H
#define PEAL_FRONT_SYNTAX_CLANG_TREE_H

#include "front/common/compiler.h"
#include "front/syntax/clang/token.h"

typedef struct ExprSyntax ExprSyntax;
typedef struct StmtSyntax StmtSyntax;
typedef struct TypeSyntax TypeSyntax;
typedef struct Decl Decl;

/* An occurrence of a name. `name` is NULL where there is none. */
typedef struct {
    Name *name;
    const char *text;
    Position at;
} Ident;

/* .member, [index] or [index..last]. A[I, J] has two. */
typedef struct Selector {
    Position at; /* from the start of its reference */
    Ident member;
    ExprSyntax *index, *last;
    struct Selector *next;
} Selector;

/* A name, with any selectors and arguments. Only the declarations can tell a variable from a call,
 * or the member in M.X from the field in R.X and the operation in E.sync. */
typedef struct {
    Position at; /* of it all */
    Ident id;
    Selector *selectors;
    ExprSyntax *arguments;
    bool prefix; /* the argument has no brackets, as in `not X` */
} Reference;

typedef enum {
    SYNTAX_ERROR,
    SYNTAX_NUMBER,
    SYNTAX_REAL,
    SYNTAX_STRING,
    SYNTAX_REFERENCE,
    SYNTAX_UNARY, /* the sign is PLUS, MINUS or ODD */
    SYNTAX_BINARY,
    SYNTAX_QUERY, /* the sign is RANDOM, ACTIVEINSYSTEM or READYINSYSTEM */
    SYNTAX_ITEM,  /* left:right:third, or left$ */
    SYNTAX_RANGE, /* left..right */
} ExprForm;

struct ExprSyntax {
    ExprForm kind;
    Position at;
    TokenKind sign;
    int32_t height;
    bool bracketed;
    int64_t value; /* a number; the bits of a real; a string's length */
    union {
        ExprSyntax *left;
        Reference *reference;
        const char *text;
    };
    ExprSyntax *right, *third;
    ExprSyntax *next;
};

typedef enum {
    SYNTAX_SIMPLE_TYPE, /* a name, string[N] or a range; or an error */
    SYNTAX_ENUMERATION,
    SYNTAX_ARRAY,
    SYNTAX_OPEN_ARRAY,
    SYNTAX_RECORD,
    SYNTAX_ATOMIC_TYPE,
    SYNTAX_CHANNEL,
} TypeForm;

struct TypeSyntax {
    TypeForm kind;
    Position at;
    ExprSyntax *simple; /* or an array's indices, or a channel's capacity */
    TypeSyntax *element;
    Decl *members;
};

typedef enum { FORMAL_VALUE, FORMAL_VAR, FORMAL_EVENT } FormalKind;

typedef struct Formal {
    Ident id;
    FormalKind kind;
    bool flawed;      /* by a syntax error, so its uses are not to be judged */
    bool follows_var; /* which does not cover it */
    TypeSyntax *type; /* shared by its group; or NULL */
    struct Formal *next;
} Formal;

typedef struct ChoiceSyntax {
    AlternativeKind kind;
    Position at;
    StmtSyntax *replicators; /* each is a SYNTAX_FOR with no body; the outermost is first */
    ExprSyntax *guard;       /* NULL for noguard */
    ExprSyntax *delay;
    StmtSyntax *operation; /* an accept, a send or a receive */
    StmtSyntax *body;      /* what runs after that */
    struct ChoiceSyntax *next;
} ChoiceSyntax;

typedef struct Arm {
    ExprSyntax *labels;
    StmtSyntax *body;
    struct Arm *next;
} Arm;

typedef enum {
    SYNTAX_COMPOUND,
    SYNTAX_ASSIGN,
    SYNTAX_CALL,
    SYNTAX_IF,
    SYNTAX_CASE,
    SYNTAX_WHILE,
    SYNTAX_REPEAT,
    SYNTAX_FOR,
    SYNTAX_ATOMIC, /* with a condition, it is a `when` */
    SYNTAX_COBEGIN,
    SYNTAX_LAUNCH,
    SYNTAX_SEMAPHORE,
    SYNTAX_SAVE,
    SYNTAX_RESTORE,
    SYNTAX_ACCEPT,
    SYNTAX_SELECT,
    SYNTAX_TRY_ENTRY,
    SYNTAX_SEND,    /* target ! value */
    SYNTAX_RECEIVE, /* target ? value */
    SYNTAX_DRAIN,   /* for value in target */
    SYNTAX_READ,
    SYNTAX_WRITE,
    SYNTAX_PRIMITIVE, /* a keyword that is one instruction */
} StmtForm;

struct StmtSyntax {
    StmtForm kind;
    Position at;
    Opcode op;      /* where one kind covers several: WAIT or SIGNAL, FOR_UP or FOR_DOWN, ... */
    bool ends_line; /* readln or writeln */
    bool in_order;  /* pri select */
    ExprSyntax *priority; /* of an entry call */
    Position else_at;     /* of a select or a case; line 0 if it has no else */
    Reference *reference; /* what is called, launched, accepted or operated on; a first word */
    ExprSyntax *target;   /* what is assigned, counted, or used as a semaphore */
    ExprSyntax *value;    /* or a condition, first value, priority, time or accept's subscript */
    union {
        ExprSyntax *limit;
        ExprSyntax *items; /* what is read, written, saved or enrolled in */
        Formal *formals;
        ChoiceSyntax *choices;
        Arm *arms;
    };
    StmtSyntax *body, *otherwise;
    StmtSyntax *next;
};

typedef enum {
    DECL_CONSTANT,
    DECL_TYPE,
    DECL_VARIABLE,
    DECL_EVENT,
    DECL_CONDITION,
    DECL_ENTRY,
    DECL_ROUTINE,
    DECL_MONITOR,
    DECL_SYNCHRONISER,
    DECL_USES,
    DECL_MEMBER, /* of a record or an enumeration */
    DECL_UNIT,
    DECL_PROGRAM,
} DeclKind;

struct Decl {
    DeclKind kind;
    Ident id;
    bool starred;
    bool flawed;         /* by a syntax error, so its uses are not to be judged */
    bool opens_section;  /* it is the first after its keyword */
    bool continues_line; /* a comma comes before it, so it shares a type and a value */
    bool is_function, is_forward;
    bool is_type; /* of a monitor, whose formals are then constants */
    SignalKind signal;
    TypeSyntax *type;
    ExprSyntax *value;
    ExprSyntax *bounds; /* ranges, after the name of an array */
    Formal *formals;
    Decl *declarations;
    StmtSyntax *body;
    const Decl *unit; /* that it uses; NULL after an error */
    Position end;     /* of the body; line 0 if the parser never got there */
    Decl *next;
};

typedef struct {
    Decl *program;
    NameTable *names;
} Tree;

/* After syntax errors the tree holds what could be understood. */
Tree parse_program(Compiler *c, int32_t file);

#endif
