/* What the parts of the code generator share. */
#ifndef PEAL_FRONT_GENERATE_GENERATOR_H
#define PEAL_FRONT_GENERATE_GENERATOR_H

#include "front/check/model.h"

/* Temporaries and records are reused, but only for their own kind. */
typedef enum {
    POOL_INTEGER = REGISTER_INTEGER,
    POOL_REAL = REGISTER_REAL,
    POOL_REFERENCE = REGISTER_REFERENCE,
    POOL_MARK = REGISTER_MARK,
    POOL_KEPT, /* an integer that a failed assertion shows */
    POOL_HOLD,
    POOL_TIMER,
    POOL_SELECTION,
    POOL_COUNT,
} Pool;

typedef struct {
    Pool pool;
    int32_t slot;
} Temporary;

/* The jumps that wait for a place in the code, chained through their targets. */
typedef struct {
    int32_t last_jump;
} Label;

#define NEW_LABEL ((Label){ABSENT})

/* The while that the re-test rule lets an accept or select go back to. */
typedef struct {
    const Stmt *statement;
    int32_t top, mark;
} Retest;

typedef struct {
    const Expr *events;
    int32_t list; /* of the registers that refer to them */
} Enrolment;

/* A part of an assertion, whose value stays in a register of its own. */
typedef struct {
    const Expr *part;
    int32_t slot;
} Kept;

typedef VECTOR(int32_t) Slots;

typedef struct {
    Compiler *compiler;
    Arena *arena;
    const Model *model;

    VECTOR(Instruction) code; /* in the program's arena from the start, as are the sites */
    VECTOR(Site) sites;
    Slots lists;
    VECTOR(Routine) routines;
    VECTOR(Variable) variables;
    VECTOR(Register) registers;
    VECTOR(SelectInfo) selects;
    VECTOR(Alternative) alternatives;
    VECTOR(Piece) pieces;
    SynchroniserInfo *synchronisers;
    bool *has_large_frame; /* for each block */

    /* The routine in hand. */
    const Block *block;
    int32_t routine;
    int32_t frame_slots;
    VECTOR(Temporary) live;
    Slots idle[POOL_COUNT];
    Slots pending;   /* members of the lists being built, innermost last */
    int32_t effects; /* counts what a busy-wait would not contain */
    Retest retest;
    Enrolment team;    /* of the current cobegin */
    VECTOR(Kept) kept; /* by the current assertion */
} Generator;

/* emit.c */

/* Operands that the opcode does not use become ABSENT. Returns the instruction's index. */
int32_t emit(Generator *g, Position at, const Symbol *variable, Instruction instruction);
#define EMIT(g, at, ...) emit(g, at, NULL, (Instruction){.op = __VA_ARGS__})
#define EMIT_ON(g, at, variable, ...) emit(g, at, variable, (Instruction){.op = __VA_ARGS__})

/* Makes the instruction just emitted jump to the label. */
void emit_link_to(Generator *g, Label *label);
void emit_jump(Generator *g, Position at, Label *label);
void emit_label(Generator *g, Label label);
uint16_t emit_cost(int32_t instructions);

/* A list holds what was added since its start. Another may be built meanwhile. */
int32_t emit_list_start(const Generator *g);
void emit_list_add(Generator *g, int32_t member);
int32_t emit_list_end(Generator *g, int32_t start);

static inline int32_t condition_number(const Symbol *condition) {
    return condition->index + MONITOR_GAP_CONDITIONS * condition->block->symbol->index;
}

/* frame.c */

const Type *symbol_type(const Generator *g, const Symbol *s);

/* Gives each of the block's variables a slot and an entry in the table. */
void frame_lay_out(Generator *g, const Block *block);

/* Starts and finishes the registers and the frame of the routine with this index. */
void frame_open(Generator *g, int32_t routine);
void frame_close(Generator *g);

/* Its size less what assertions keep, once they have all been generated. */
int32_t frame_working_slots(const Generator *g);

/* Temporaries are taken and released like a stack. */
int32_t frame_take(Generator *g, Pool pool);
int32_t frame_level(const Generator *g);
void frame_release(Generator *g, int32_t level);

/* place.c */

/* The operands that address a variable in memory, or an element. */
typedef struct {
    const Symbol *variable;
    Position at;
    int32_t base, slot;
    int32_t index; /* a register, or ABSENT */
} Place;

static inline bool symbol_is_register(const Symbol *variable) {
    return !variable->in_memory && !symbol_is_reference(variable);
}

Place generate_place(Generator *g, const Reference *r);
Place generate_scalar_place(Generator *g, const Symbol *variable, Position at);
void generate_load(Generator *g, Place place, int32_t target);
void generate_store(Generator *g, Place place, int32_t source);

/* These return a register that holds a reference. */
int32_t generate_address(Generator *g, const Reference *r);
int32_t generate_link(Generator *g, const Block *owner, Position at);

/* expression.c */

/* Returns the register that holds the value: a variable's own, or a new temporary. */
int32_t generate_value(Generator *g, const Expr *e);

/* The register in which the current assertion keeps the value, or ABSENT. */
int32_t generate_kept_in(const Generator *g, const Expr *e);

/* Writes the target only once nothing is left to be read or to fault. */
void generate_into(Generator *g, const Expr *e, int32_t target);

/* Jumps to the label if the condition has that truth, and otherwise falls through. */
void generate_branch(Generator *g, const Expr *e, bool truth, Label *label);

/* Returns the list of the arguments, after the link if there is one. */
int32_t generate_arguments(Generator *g, const Reference *r);

/* Enters and leaves the callee's monitor if need be. */
void generate_call(Generator *g, Position at, const Block *callee, int32_t list, int32_t target);

/* An instruction that addresses the condition, with any subscript evaluated. */
Instruction generate_condition(Generator *g, Opcode op, const Reference *r);
void generate_not_main(Generator *g, Position at);

/* statement.c */

void generate_statements(Generator *g, const Stmt *list);
void generate_return(Generator *g, Position at);

/* assertion.c */

void generate_assertion(Generator *g, const Stmt *s);

/* io.c */

void generate_read(Generator *g, const Stmt *s);
void generate_write(Generator *g, const Stmt *s);

/* sync.c */

void generate_cobegin(Generator *g, const Stmt *s);
void generate_launch(Generator *g, const Stmt *s);
void generate_on_variable(Generator *g, const Stmt *s);
void generate_condition_statement(Generator *g, const Stmt *s);
void generate_await(Generator *g, const Stmt *s);
void generate_save(Generator *g, const Stmt *s);
void generate_restore(Generator *g, const Stmt *s);

/* select.c */

void generate_entry_call(Generator *g, const Stmt *s);
void generate_try_entry(Generator *g, const Stmt *s);
void generate_select(Generator *g, const Stmt *s);

/* The accept or select to which the re-test rule applies in this while, or NULL. */
const Stmt *generate_retested(const Stmt *loop);

/* borrowing.c */

/* Sets e in the LEAVE of each call that borrows. Launchers must not have been added yet. */
void mark_borrowings(Generator *g);

/* assemble.c */

/* Copies the tables into the program's own arena. */
Program *assemble_program(Generator *g);

/* refine.c */

/* Sets d in each LOOP that has no way out. */
void mark_endless_loops(Generator *g, const Program *bytecode);

/* The program has been assembled, and its code is still the generator's. */
void refine_for_verifying(Generator *g, Program *bytecode);

#endif
