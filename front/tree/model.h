/* A program's symbols and blocks: what the checker learns of them, and what the analyses add. */
#ifndef PEAL_FRONT_TREE_MODEL_H
#define PEAL_FRONT_TREE_MODEL_H

#include "front/tree/tree.h"

typedef struct Block Block;
typedef VECTOR(Block *) Blocks;

typedef enum {
    SYMBOL_CONSTANT,
    SYMBOL_TYPE,
    SYMBOL_FIELD,
    SYMBOL_VARIABLE, /* also a parameter, an event, a function's result or a link */
    SYMBOL_CONDITION,
    SYMBOL_ENTRY,
    SYMBOL_ROUTINE,
    SYMBOL_MONITOR,
    SYMBOL_SYNCHRONISER,
    SYMBOL_BUILT_IN,
} SymbolKind;

typedef enum {
    USE_READ = 1 << 0,
    USE_WRITE = 1 << 1,
    USE_WAIT = 1 << 2,
    USE_SIGNAL = 1 << 3,
    USE_PASS = 1 << 4, /* as a var argument */
    USE_SAVE = 1 << 5,
    USE_OBJECT = 1 << 6, /* an event, a channel, a monitor or a synchroniser */
    USE_BOUNDS = 1 << 7, /* of an open array, and not its elements */
    USES_OF_SEMAPHORE = USE_WAIT | USE_SIGNAL,
    USES_ALTERING = USE_WRITE | USE_WAIT | USE_SIGNAL | USE_PASS,
} Use;

/* Some of a variable's parts (Type.parts). A value may have more of its own than this counts: the
 * last then stands for the rest. */
typedef struct {
    int32_t first, count;
} Parts;

static inline int32_t parts_nth(Parts parts, int32_t n) {
    return parts.first + (n < parts.count ? n : parts.count - 1);
}

static inline Parts parts_of_field(Parts record, const Type *type, const Field *field) {
    if (record.count == 1 || type->parts == 1)
        return record;
    return (Parts){record.first + field->first_part, field->type->parts};
}

/* A variable passed as an argument, or an entry's var parameter received by an accept. */
typedef struct Flow {
    Symbol *from, *to;
    Parts parts; /* of `from` */
    const Block *in;
    bool launched;
    bool crosses; /* to a routine of an instance that may be another */
    Position at;  /* of a copy */
    struct Flow *next_out, *next_in;
} Flow;

/* Which processes can get somewhere: none, only that of the launch with this number, or several. */
enum { NO_PROCESS = 0, MANY_PROCESSES = -1 };

static inline int32_t processes_joined(int32_t a, int32_t b) {
    if (a == NO_PROCESS || a == b)
        return b;
    return b == NO_PROCESS ? a : MANY_PROCESSES;
}

/* What the sharing analysis knows of one part of a variable. */
typedef struct {
    int32_t processes; /* that name it */
    unsigned exposure;
    bool shared;
    bool guarded; /* it is shared, and an atomic statement may touch it */
} Part;

struct Symbol {
    SymbolKind kind;
    const char *name;
    Position at;
    Block *block; /* that declares it; NULL if it is predeclared */
    bool starred;
    bool flawed;   /* its declaration had an error, so its uses are not judged */
    int32_t index; /* in the table of its kind; that of variables has conditions and entries too */
    /* Of a variable or a function's result; that it names, or is a value of by its declaration. A
     * condition's is its shape. */
    const Type *type;
    const Expr *constant;

    /* Of a routine, monitor, synchroniser or entry. */
    Block *body;
    Symbols parameters;
    Symbol
        *variable; /* that is the monitor or synchroniser, or the array of them; NULL for a type */
    struct Template *template; /* of a monitor type that has formals */

    /* Of a variable. */
    Block *frame;         /* that holds it: its block's, but main for a monitor's variable */
    VariableKind storage; /* never VARIABLE_ARGUMENT, which is the generator's affair */
    bool is_formal;       /* of a routine or an accept, which gives it its value */
    bool read_only;       /* an open array parameter without var */
    bool follows_var;     /* a var before it in its list does not cover it */
    bool counting;        /* the pass in hand is in the body of its for statement */
    bool is_named;        /* anywhere */
    bool is_awaited;      /* a monitor's, in the condition of an await */
    Symbol *heading;      /* of an accept's parameter: that of the entry */

    /* From uses.c. */
    unsigned uses;
    const Position *first_read; /* or NULL */
    int32_t outer_loops;        /* those around its declaration */
    bool assigned;              /* on every path to where the pass is */
    bool needs_zero;            /* it may be read before that */
    bool escapes;               /* another routine names it, or a reference to it is taken */
    bool in_memory;
    bool is_used_whole;         /* and not only a part at a time */
    Flow *flows_out, *flows_in; /* by reference */
    Flow *copies_in;            /* by value, from variables that could have gone by reference */

    /* From the other analyses. */
    Part *parts;
    bool shared; /* in any part */
    int32_t kin; /* see Site */
    bool has_kin_found;
    bool is_lent;        /* a launched process reaches it through a reference or a link */
    unsigned fate;       /* its uses, with those of the var parameters that it is passed to */
    int32_t last_need;   /* for copies.c */
    uint64_t affinity;   /* 0 if no process writes it; else alike if the same blocks name it */
    bool is_per_process; /* an array in which different processes keep to different elements */

    int32_t slot; /* in its frame, or in its monitor or synchroniser */
};

typedef enum { CALL_PLAIN, CALL_ENTERING, CALL_LAUNCH } CallKind;

typedef struct Call {
    CallKind kind;
    Block *caller, *callee;
    bool replicated; /* a launch in a for */
    bool in_atomic;  /* in the text of an atomic statement */
    const Position *at;
    struct Call *next_out, *next_in;
    int32_t launches; /* which processes */
} Call;

/* What becomes a Routine: the main program, a procedure, a function, or the body of a monitor or a
 * synchroniser. */
struct Block {
    RoutineKind kind;
    int32_t index;
    int32_t serial; /* unlike that of any other, even one that has been thrown away */
    Symbol *symbol;
    Block *parent;
    Block *monitor, *synchroniser; /* in whose text it stands, or which it is */
    Stmt *body;                    /* which starts with what its declarations do */
    Position end;
    bool is_forward; /* and not yet completed */

    Symbols locals; /* of its frame, less the parameters and the link */
    Symbol *result;
    Symbol *link; /* NULL if it needs none */
    bool has_extents;
    bool alters_others; /* while it runs, variables other than its own may change */
    int32_t variable_slots;
    int32_t widest_select, selection_slots;
    bool has_instances; /* among its locals */
    Call *calls, *callers;

    Position first_save, first_qsignal; /* line 0 for none */
    bool restores;
    bool called_inside; /* from the text of its own monitor */

    int32_t processes; /* that can run it */
    bool in_atomic;    /* one of them can, within an atomic statement */

    /* Of a monitor or a synchroniser. */
    Symbols members;      /* its variables and conditions, or its entries */
    Symbol *own_index;    /* if it is an array */
    bool is_instantiated; /* it is an array or a type */

    /* Of a monitor. */
    SignalKind signal;
    bool saves, awaits;
    bool awaits_more;       /* than its own variables and the locals of its routines */
    uint64_t awaited_slots; /* as in MonitorInfo */
    bool has_waiters;       /* on a condition */
    bool calls_out;         /* another monitor can be entered while it is held */
    bool is_linked;
    int32_t group;
    int32_t member_slots; /* of its variables */
};

/* Whether a call must ask for a monitor. The callee is NULL for an entry. */
static inline bool call_enters(const Block *caller, const Block *callee, const Expr *instance) {
    return callee && callee->monitor && (instance || callee->monitor != caller->monitor);
}

typedef struct {
    Symbol *variable;
    Parts parts;
    Block *in;
    const Position *at;
    const Symbol *parameter; /* to which a USE_PASS passes it */
    Use use;
    bool roams;   /* it alters an element that parameters and constants alone do not pick */
    bool is_idle; /* a read that only decides the variable's own next value */
    bool counts;  /* the write of a for statement */
    bool is_through_instance;
    bool is_initial;     /* the write of a declaration */
    bool of_atomic;      /* integer or boolean */
    bool in_atomic;      /* in the text of an atomic statement */
    int32_t first_after; /* the first access that may follow it: an earlier one in a loop */
} Access;

/* Something in the text that an atomic statement has to reckon with. */
typedef struct {
    const Block *in;
    const Position *at;
    const char *what; /* that may block, or NULL for output */
    bool in_atomic;
} Deed;

typedef struct {
    Blocks blocks;   /* by index, so main is first */
    Blocks bodies;   /* the same, in the order in which their bodies stand in the text */
    Symbols symbols; /* all that the program declares, in order */
    Symbols monitors, synchronisers;
    int32_t call_levels;
    bool backup;            /* at a blocked nested call */
    bool needs_concurrency; /* the main program may use no semaphore or condition */

    VECTOR(Access) accesses;
    VECTOR(Deed) deeds;
    bool dumps_stack, stops;
    bool guards_output;    /* a process can write within an atomic statement */
    bool rewrites_guarded; /* as in Program */
} Model;

static inline bool symbol_is_event(const Symbol *s) {
    return s->kind == SYMBOL_VARIABLE && s->type == &type_event;
}

/* Whether it lies in a monitor or a synchroniser. */
static inline bool symbol_is_member(const Symbol *s) {
    return s->frame != s->block;
}

/* Whether the variable stands for something else, and has no room of its own. */
static inline bool symbol_is_reference(const Symbol *variable) {
    return variable->storage != VARIABLE_VALUE && variable->is_formal;
}

/* A value parameter, of a routine or an accept. */
static inline bool symbol_is_copy(const Symbol *s) {
    return s->kind == SYMBOL_VARIABLE && s->is_formal && s->storage == VARIABLE_VALUE;
}

static inline int32_t symbol_slots(const Symbol *variable) {
    bool is_one_word = variable->storage == VARIABLE_REFERENCE || !variable->type;
    return is_one_word ? 1 : variable->type->slots;
}

static inline Parts symbol_parts(const Symbol *variable) {
    return (Parts){0, variable->type ? variable->type->parts : 1};
}

/* Those of its root variable that a chain of selectors leads to. */
Parts place_parts(const Expr *place);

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

/* Why the text of the block may not alter the variable, or NULL. */
const char *symbol_why_read_only(const Symbol *variable, const Block *in);

#endif
