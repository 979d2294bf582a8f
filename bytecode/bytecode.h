/* A compiled program: register bytecode and the tables that describe it. It never changes once it
 * is built, so any number of runs and threads may share it.
 *
 * A frame is an array of 64-bit slots, laid out as
 *
 *     header | parameters | register locals | memory locals | temporaries and records
 *
 * A nested routine's first parameter is a reference to the frame of its parent. At the outer level
 * of a monitor that has several instances, it refers to the instance instead. The frame of the main
 * program holds the globals, with any monitors and synchronisers, and starts zeroed; every other
 * routine zeroes its own locals.
 *
 * A scalar that another routine names, or to which a reference is taken, lives in memory: only the
 * GET and SET families touch it. All other scalars are registers, which a call cannot change and an
 * engine may keep elsewhere while the process runs. A slot keeps one kind throughout its routine.
 * A descriptor, and a small record of scalars, is treated alike: it is a register in each of its
 * slots, and is passed in as many. Any other array, string or record is in memory. As an argument
 * it goes by reference for the callee to copy, and as a result through a reference that the caller
 * passes after any link.
 *
 * An array whose bounds are worked out at run time lies outside the frame, in an *extent*. ALLOCATE
 * takes the first and last subscript of each open dimension, gives the variable a zeroed extent in
 * place of any that it had, and fills in its descriptor, which is in memory.
 */
#ifndef PEAL_BYTECODE_BYTECODE_H
#define PEAL_BYTECODE_BYTECODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "bytecode/opcodes.h"
#include "bytecode/source.h"
#include "bytecode/type.h"

enum {
    ABSENT = -1, /* an optional operand or table index that is not there */
    BASE_FRAME = -2,
    BASE_GLOBAL = -3,
};

/* Slots that the compiler sets aside in a frame for the runtime's records. */
enum {
    HEADER_SLOTS = 1,
    HOLD_SLOTS = 4,       /* from ENTER to LEAVE */
    TIMER_SLOTS = 6,      /* DELAY and TRY_ENTRY; or the offer of a SEND or a RECEIVE */
    SELECTION_SLOTS = 15, /* a select, and then its options */
    OPTION_SLOTS = 11,    /* and then a message or milliseconds, and the counters of any `for` */
};

/* So many unused slots keep what different cores may write out of one cache line. */
enum { GAP_SLOTS = LINE_SLOTS };

/* In a program compiled for the verifier, what a LOOP costs if each lap is to end a time slice. */
enum {
    LAP_COST = 32000,
    ENDLESS_LAP_COST = UINT16_MAX, /* of a loop that has no way out, and does some work */
};

enum { READ_FIRST = 1, READ_LAST = 2 };

enum {
    MAIN_ROUTINE = 0,
    END_INSTRUCTION = 0, /* code[0] is an END, where a process goes when its routine returns */
    DEFAULT_WAIT_PRIORITY = 10,
    MAX_PROCESS_PRIORITY = 16,
    MAX_CALL_PRIORITY = 16,
    STACK_UNBOUNDED = -1,
    WIDEST_ITEM = 1 << 24, /* the most that a write's width, or its decimals, may be */
};

typedef struct {
    uint8_t op; /* an Opcode */
    union {
        uint8_t stride; /* in slots, of the array whose element it names */
        bool guarded;   /* of an update, a WAIT, a SIGNAL or a WRITE: see is_guarded */
    };
    uint16_t cost; /* of a backward jump or a call: roughly the instructions that it stands for */
    int32_t a, b, c, d, e;
    int64_t k;
} Instruction;

_Static_assert(OP_COUNT < UINT8_MAX, "an opcode fits, and so does one of an engine's own");

static inline bool is_shared_access(const Instruction *instruction) {
    return instruction->op >= OP_GET_SHARED && instruction->op <= OP_SET_GUARDED_BYTE;
}

static inline bool is_guarded_access(const Instruction *instruction) {
    return instruction->op >= OP_GET_GUARDED && instruction->op <= OP_SET_GUARDED_BYTE;
}

static inline bool is_shared_byte_access(const Instruction *instruction) {
    Opcode op = instruction->op;
    return op == OP_GET_SHARED_BYTE || op == OP_SET_SHARED_BYTE || op == OP_GET_GUARDED_BYTE ||
           op == OP_SET_GUARDED_BYTE;
}

/* A cas, an exchange or a fetchadd. */
static inline bool is_update(const Instruction *instruction) {
    return instruction->op >= OP_CAS && instruction->op <= OP_FETCH_ADD;
}

/* Whether it is a read for the condition of a `when`. */
static inline bool is_test(const Instruction *instruction) {
    return is_guarded_access(instruction) && instruction->e > 0;
}

/* Whether it has to wait for an atomic statement of another process. */
static inline bool is_guarded(const Instruction *instruction) {
    Opcode op = instruction->op;
    bool may_be = is_update(instruction) || op == OP_WAIT || op == OP_SIGNAL || op == OP_WRITE;
    return is_guarded_access(instruction) || (may_be && instruction->guarded);
}

static inline bool is_switch_point(const Instruction *instruction) {
    return opcode_info[instruction->op].flags & OPFLAG_SWITCH;
}

static inline bool is_store(const Instruction *instruction) {
    return instruction->op >= OP_CLEAR && instruction->op <= OP_SET_GUARDED_BYTE &&
           opcode_info[instruction->op].roles[0] == ROLE_IN;
}

static inline bool is_load(const Instruction *instruction) {
    Opcode op = instruction->op;
    return op == OP_GET || op == OP_GET_AT || op == OP_GET_BYTE ||
           (is_shared_access(instruction) && !is_store(instruction));
}

static inline bool takes_input(const Instruction *instruction) {
    return instruction->op >= OP_READ_NUMBER && instruction->op <= OP_SEEK_EOF;
}

static inline bool is_call(const Instruction *instruction) {
    return instruction->op == OP_CALL;
}

static inline bool is_endless_loop(const Instruction *instruction) {
    return instruction->op == OP_LOOP && instruction->d;
}

/* Whether it is the backward jump that ends a lap, in a program compiled for the verifier. */
static inline bool ends_lap(const Instruction *instruction) {
    return instruction->op == OP_LOOP && instruction->cost >= LAP_COST;
}

static inline bool jumps_backward(const Instruction *instruction) {
    return instruction->op >= OP_LOOP && instruction->op <= OP_FOR_DOWN;
}

/* Where an instruction came from. */
typedef struct {
    int32_t line, column; /* of its operator, keyword or name; saved schedules name these */
    int32_t file;
    SourceRange range; /* the whole expression or statement */
    int32_t routine;
    int32_t variable; /* the variable that it reads, writes, refers to or waits on, or ABSENT */
    /* The same for all shared accesses that could race for one place; or 0, if a process may write
     * that place by other means than a shared store. */
    int32_t kin;
    /* Of the value that it reads, writes or checks, or else NULL. With a subscript or a slice, the
     * type of the array or the string. */
    const Type *type;
} Site;

/* What a variable's slots hold. */
typedef enum {
    VARIABLE_VALUE,
    VARIABLE_REFERENCE,  /* a var or event parameter */
    VARIABLE_DESCRIPTOR, /* of an open array: a parameter, or else a variable that has an extent */
    VARIABLE_ARGUMENT,   /* a reference to what is copied into the local of the same name */
    VARIABLE_LINK,       /* a reference to the parent's frame, or to the room for a result */
} VariableKind;

/* The instructions code[first] to code[end - 1]. */
typedef struct {
    int32_t first, end;
} CodeRange;

static inline bool code_range_has(CodeRange range, int32_t index) {
    return index >= range.first && index < range.end;
}

typedef struct {
    /* As its declaration spells it; a function's result has the function's. It is empty for a link,
     * and for an extent that holds a value on its way. */
    const char *name;
    VariableKind kind;
    const Type *type; /* of what it is or refers to; NULL for a link */
    int32_t routine;  /* whose frame holds it; ABSENT for a field of a monitor or a synchroniser */
    int32_t monitor;  /* the monitor that declares it at its outer level, or ABSENT */
    int32_t slot;
    int32_t length;  /* the slots that it fills */
    CodeRange scope; /* where it holds a value: its whole routine, but for an accept's parameter */
    bool in_memory;
    bool shared; /* processes' accesses to some part of it are sequentially consistent */
    bool starred;
} Variable;

/* Whether its slots are numbers and bytes alone. */
static inline bool variable_is_data(const Variable *variable) {
    return variable->kind == VARIABLE_VALUE && !variable->type->holds_object;
}

/* Room in a frame for a string, array or record on its way. It holds one only within its scope. */
typedef struct {
    int32_t slot, length;
    CodeRange scope;
} Scratch;

typedef enum { REGISTER_INTEGER, REGISTER_REAL, REGISTER_REFERENCE, REGISTER_MARK } RegisterKind;

typedef struct {
    int32_t slot;
    RegisterKind kind;
} Register;

typedef enum {
    ROUTINE_MAIN,
    ROUTINE_PROCEDURE,
    ROUTINE_FUNCTION,
    ROUTINE_MONITOR_BODY,
    ROUTINE_SYNCHRONISER,
    /* Has the name and parameters of the routine that it calls. LAUNCH goes through one if that
     * routine can change a value parameter, so that the process keeps its name, or if its frame is
     * large, so that the frame exists only while the process runs. Its other variables match its
     * VARIABLE_ARGUMENTs, in order: LAUNCH copies each argument there, and refers to that copy. */
    ROUTINE_LAUNCHER,
} RoutineKind;

typedef struct {
    const char *name;
    RoutineKind kind;
    int32_t monitor;         /* the monitor in whose text it stands, or ABSENT */
    int32_t synchroniser;    /* that it is the body of, or launches; or ABSENT */
    int32_t entry, end;      /* its instructions are code[entry] to code[end - 1] */
    int32_t parameter_count; /* with the links; the parameters are its first variables, in order */
    int32_t parameter_slots; /* which a call's list fills */
    int32_t frame_slots;
    int32_t stack_slots; /* for its frame and its deepest calls, or STACK_UNBOUNDED */
    int32_t first_variable, variable_count;
    int32_t first_register, register_count; /* in order of slot */
    int32_t first_scratch, scratch_count;
} Routine;

typedef enum { SIGNAL_URGENT, SIGNAL_WAIT, SIGNAL_RETURN, SIGNAL_CONTINUE } SignalKind;

typedef enum { NESTED_RELEASE, NESTED_KEEP, NESTED_GLOBAL } NestedKind;

typedef struct {
    const char *name;
    const Type *type; /* of an instance */
    SignalKind signal;
    int32_t first_slot, slot_count; /* of its variables, in an instance */
    /* A bit for each of those slots that an await reads; 0 unless its awaits depend on no more. */
    uint64_t awaited_slots;
    int32_t group;      /* the first monitor that nested calls link it with, however indirectly */
    bool has_instances; /* it is an array or a type */
    bool is_linked;     /* a process can hold an instance together with another monitor */
} MonitorInfo;

typedef struct {
    /* The global that is the synchroniser, or an array of them. Then `index` is the first parameter
     * of its routine. */
    int32_t variable;
} SynchroniserInfo;

typedef enum {
    ALTERNATIVE_ACCEPT,
    ALTERNATIVE_SEND,
    ALTERNATIVE_RECEIVE,
    ALTERNATIVE_DELAY,
    ALTERNATIVE_TERMINATE
} AlternativeKind;

typedef struct {
    AlternativeKind kind;
    const Type *type; /* of its entry or channel */
    int32_t target;   /* where its code starts, with any CHOSEN and then any ACCEPT */
    int32_t counter_count;

    /* Unless its select gathers. */
    int32_t guard; /* a register, or ABSENT for noguard */
    int32_t entry; /* of an accept: its slot in the main frame */
    int32_t delay; /* of a delay: the register with its milliseconds, 0 behind a closed guard */
} Alternative;

/* In an option, before the counters. */
static inline int32_t alternative_message_slots(AlternativeKind kind, const Type *type) {
    return kind == ALTERNATIVE_SEND || kind == ALTERNATIVE_RECEIVE ? type->message->slots
                                                                   : kind == ALTERNATIVE_DELAY;
}

/* A select, or a lone accept as a select with one open alternative. Those of its alternatives whose
 * guards are true are its *options*. Where each is all in the table, the SELECT makes them.
 * Otherwise the select *gathers* them first: a GATHER starts, and an OFFER adds each. */
typedef struct {
    int32_t first_alternative, alternative_count;
    int32_t record;       /* the slot of its selection */
    int32_t option_slots; /* for each */
    int32_t extent;       /* the variable with room for them, or ABSENT if they follow the record */
    CodeRange gathering;  /* where it has a part of them, or all; empty if it does not gather */
    int32_t
        synchroniser; /* unless it gathers: the slot in the main frame of the one that it is in */
    bool in_order;    /* pri */
    bool has_channels;
    bool is_lone_accept;   /* its table has just that, with no guard and no re-test */
    int32_t else_target;   /* or ABSENT */
    int32_t retest_target; /* a LOOP back to the while's MARK if the re-test rule applies */
    int32_t mark;          /* the register that the MARK wrote, or ABSENT with retest_target */
} SelectInfo;

static inline bool select_gathers(const SelectInfo *select) {
    return select->gathering.end > select->gathering.first;
}

/* Each takes its registers from the instruction's list, in turn. */
typedef enum {
    PIECE_TEXT,  /* none */
    PIECE_VALUE, /* a scalar; in an assertion also a reference to a value of any other type */
    PIECE_SPAN,  /* two; not in an assertion */
    /* These start each term of an assertion, such as "A[2] = 7". */
    PIECE_TERM,
    PIECE_TERM_IF, /* whether the term was evaluated at all */
} PieceKind;

/* Part of what a write prints, or of what a failed assertion shows. */
typedef struct {
    PieceKind kind;
    int32_t length;
    const char *text;
    const Type *type; /* of a value; for `X$` it is char, and X may be any integer */
    /* Each takes one more register, of at most WIDEST_ITEM. Decimals are not negative. */
    bool has_width, has_decimals;
} Piece;

#define PROGRAM_TABLE(Type, name)                                                                  \
    const Type *name##s;                                                                           \
    int32_t name##_count

typedef struct Program {
    PROGRAM_TABLE(SourceFile, file);
    const char *file_name, *shown_name, *source; /* short for those of files[MAIN_FILE] */
    NestedKind nested;
    bool backup;           /* monitor variables are copied at a blocked nested call */
    bool rewrites_guarded; /* a backup or a restore may write what an atomic statement reads */
    bool uses[OP_COUNT];   /* so that a run sets up only what the program needs */

    const Instruction *code;
    const Site *sites; /* one for each instruction */
    int32_t code_count;
    const int32_t *lists; /* each list is its length and then its members; lists[0] is empty */
    PROGRAM_TABLE(Routine, routine);
    PROGRAM_TABLE(Variable, variable); /* those of one routine are together, in order of slot */
    PROGRAM_TABLE(Register, register);
    PROGRAM_TABLE(MonitorInfo, monitor);
    PROGRAM_TABLE(SynchroniserInfo, synchroniser);
    PROGRAM_TABLE(SelectInfo, select);
    PROGRAM_TABLE(Alternative, alternative);
    PROGRAM_TABLE(Piece, piece);
    const Scratch *scratches;
    const char *literals; /* the text of every string that is used as a value */
    int32_t literal_bytes;
    int32_t call_levels; /* MAX_CALL_PRIORITY if any entry call has a priority, and else 1 */

    struct Arena *arena; /* owns all of the above */
} Program;

void program_free(Program *program);

/* Whether a store's or an update's value is a constant or a local variable's, and not one that its
 * statement works out or loads. */
bool stores_known_value(const Program *program, const Instruction *store);

/* Roughly how many simple instructions take as long. */
int32_t instruction_weight(const Instruction *instruction);

/* False if it is plain that no variable is read between a WAIT and the next SIGNAL. */
bool looks_under_lock(const Program *program, const Instruction *wait);

static inline const int32_t *list_members(const Program *program, int32_t list) {
    return &program->lists[list + 1];
}

static inline int32_t list_length(const Program *program, int32_t list) {
    return program->lists[list];
}

static inline const Site *site_of(const Program *program, const Instruction *instruction) {
    return &program->sites[instruction - program->code];
}

#endif
