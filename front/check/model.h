/* What the checker learns about a program, and the analyses add to. Code is generated from this and
 * from the checked statements that its blocks point to. */
#ifndef PEAL_FRONT_CHECK_MODEL_H
#define PEAL_FRONT_CHECK_MODEL_H

#include "front/syntax/clang/tree.h"

typedef struct Block Block;
typedef VECTOR(Symbol *) Symbols;
typedef VECTOR(Block *) Blocks;

typedef enum {
    SYMBOL_CONSTANT,
    SYMBOL_VARIABLE, /* also an array, a parameter, an event, a function's result or a link */
    SYMBOL_CONDITION,
    SYMBOL_ENTRY,
    SYMBOL_ROUTINE,
    SYMBOL_MONITOR,
    SYMBOL_SYNCHRONISER,
    SYMBOL_PREDECLARED,
} SymbolKind;

typedef enum {
    USE_READ = 1 << 0,
    USE_WRITE = 1 << 1,
    USE_WAIT = 1 << 2,
    USE_SIGNAL = 1 << 3,
    USE_PASS = 1 << 4, /* as a var argument */
    USE_SAVE = 1 << 5,
    USE_EVENT = 1 << 6,
    USES_OF_SEMAPHORE = USE_WAIT | USE_SIGNAL,
    USES_ALTERING = USE_WRITE | USE_WAIT | USE_SIGNAL | USE_PASS,
} Use;

/* A variable passed as an argument, or an entry's var parameter received by an accept. */
typedef struct Flow {
    Symbol *from, *to;
    const Block *in;
    bool launched;
    int32_t line; /* of a copy */
    struct Flow *next_out, *next_in;
} Flow;

/* Which processes can get somewhere: none, only that of the launch with this number, or several. */
enum { NO_PROCESS = 0, MANY_PROCESSES = -1 };

static inline int32_t processes_joined(int32_t a, int32_t b) {
    if (a == NO_PROCESS || a == b)
        return b;
    return b == NO_PROCESS ? a : MANY_PROCESSES;
}

struct Symbol {
    SymbolKind kind;
    Ident id;
    Block *block; /* that declares it */
    bool starred;
    bool flawed;   /* its declaration had an error, so its uses are not judged */
    int32_t index; /* in the Program's table of its kind; a condition's first number */
    int64_t value; /* of a constant; the first subscript of an array */
    bool is_array;
    int32_t length;
    Opcode op; /* what a predeclared name does */

    Symbol *hidden; /* what the name meant before */
    int32_t scope;

    /* Of a routine, monitor, synchroniser or entry. */
    Block *body;
    Symbols parameters;

    /* Of a variable. */
    Storage storage;
    unsigned uses;
    const Position *first_read; /* or NULL */
    int32_t outer_loops;        /* those around its declaration */
    bool is_formal;             /* of a routine or an accept, which gives it its value */
    bool counting;              /* the checker is in the body of its for statement */
    bool assigned;              /* on every path to where the checker is */
    bool needs_zero;            /* it may be read before that */
    bool in_memory;
    Flow *flows_out, *flows_in; /* by reference */
    Flow *copies_in;            /* by value, from variables that could have gone by reference */
    Symbol *heading;            /* of an accept's parameter: that of the entry */
    bool follows_var;           /* a var parameter comes before it in its list */
    int32_t processes;          /* that name it */
    unsigned exposure;          /* for sharing.c */
    bool is_lent;               /* a launched process reaches it through a reference or a link */
    unsigned fate;     /* its uses, with those of the var parameters that it is passed to */
    int32_t last_need; /* for copies.c */
    bool shared;
    uint64_t affinity;   /* 0 if no process writes it; else alike if the same blocks name it */
    bool is_per_process; /* an array in which different processes keep to different elements */
    int32_t slot;
    uint8_t shift; /* as in Variable */
};

typedef enum { CALL_PLAIN, CALL_ENTERING, CALL_LAUNCH } CallKind;

typedef struct Call {
    CallKind kind;
    Block *caller, *callee;
    bool replicated; /* a launch in a for */
    const Position *at;
    struct Call *next_out, *next_in;
    int32_t launches; /* which processes */
} Call;

/* What becomes a Routine: the main program, a procedure, a function, or the body of a monitor or a
 * synchroniser. */
struct Block {
    RoutineKind kind;
    int32_t index;
    Symbol *symbol;
    Block *parent;
    Block *monitor, *synchroniser; /* in whose text it stands, or which it is */
    Block *frame;                  /* holds its variables: itself, but main for a monitor */
    Stmt *body;
    Position end;
    bool is_forward; /* and not yet completed */

    Symbols locals; /* of its frame, less the parameters and the link */
    Symbol *result;
    Symbol *link; /* NULL if it needs none */
    int32_t variable_slots;
    int32_t widest_select;
    Call *calls, *callers;

    Position first_save, first_qsignal; /* line 0 for none */
    bool restores;
    bool called_inside; /* from the text of its own monitor */

    int32_t processes; /* that can run it */

    /* Of a monitor. */
    SignalKind signal;
    bool saves;
    bool has_waiters; /* on a condition */
    bool calls_out;   /* another monitor can be entered while it is held */
    int32_t group;
    int32_t first_local, local_count; /* its variables, among main's locals */
};

typedef struct {
    Symbol *variable;
    Block *in;
    const Position *at;
    const Symbol *parameter; /* to which a USE_PASS passes it */
    Use use;
    bool roams;          /* it alters an element that parameters and constants alone do not pick */
    bool is_idle;        /* a read that only decides the variable's own next value */
    bool counts;         /* the write of a for statement */
    int32_t first_after; /* the first access that may follow it: an earlier one in a loop */
} Access;

typedef struct {
    Blocks blocks;   /* by index, so main is first */
    Symbols symbols; /* all that the program declares, in order */
    Symbols monitors, conditions, synchronisers, entries;
    VECTOR(Access) accesses;
    bool dumps_stack;
} Model;

static inline bool symbol_is_event(const Symbol *s) {
    return s->kind == SYMBOL_VARIABLE &&
           (s->storage == STORAGE_EVENT || s->storage == STORAGE_EVENT_REFERENCE);
}

/* Whether the variable's slot refers to something, and is not the thing itself. */
static inline bool symbol_is_reference(const Symbol *variable) {
    return variable->storage == STORAGE_REFERENCE || variable->storage == STORAGE_EVENT_REFERENCE ||
           variable->storage == STORAGE_LINK;
}

/* A value parameter, of a routine or an accept. */
static inline bool symbol_is_copy(const Symbol *s) {
    return s->kind == SYMBOL_VARIABLE && s->is_formal && s->storage == STORAGE_INTEGER;
}

/* The variables that calls copy into it. */
static inline const Flow *symbol_originals(const Symbol *copy) {
    return (copy->heading ? copy->heading : copy)->copies_in;
}

/* What the access does, itself or through a var parameter. It needs the fates. */
static inline unsigned access_effect(const Access *access) {
    return access->parameter ? access->parameter->fate : access->is_idle ? 0 : access->use;
}

/* "a constant", "an array" and so on. */
const char *symbol_noun(const Symbol *s);

/* Resolves names, enforces the rules of the language and folds constants. */
void check_program(Compiler *c, Tree tree, Model *model);

#endif
