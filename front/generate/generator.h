/* What the parts of the code generator share. */
#ifndef PEAL_FRONT_GENERATE_GENERATOR_H
#define PEAL_FRONT_GENERATE_GENERATOR_H

#include "front/tree/build.h"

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

static inline Pool pool_for(const Type *scalar) {
    return scalar->kind == TYPE_REAL ? POOL_REAL : POOL_INTEGER;
}

typedef struct {
    Pool pool;
    int32_t slot;
} Temporary;

/* Slots that serve as one scratch after another. */
typedef struct {
    int32_t slot, length;
    int32_t scratch; /* that has them now */
} Room;

/* The jumps that wait for a place in the code, chained through their targets. */
typedef struct {
    int32_t last_jump;
} Label;

#define NEW_LABEL ((Label){ABSENT})

/* Somewhere to jump back to. */
typedef struct {
    int32_t index;
    int64_t weight; /* of the instructions before it */
} Top;

typedef struct {
    Label next_round, done;
    int32_t open_atomics; /* around the loop */
} LoopExits;

/* The while that the re-test rule lets an accept or select go back to. */
typedef struct {
    const Stmt *statement;
    Top top;
    int32_t mark;
} Retest;

typedef struct {
    const Expr *events;
    int32_t list; /* of the registers that refer to them */
} Enrolment;

enum { IN_REGISTERS = ABSENT };

/* Where a variable is, or a part of one, or a string, array or record on its way. */
typedef struct {
    const Symbol *variable; /* or NULL */
    const Type *type;
    Position at;
    Parts parts;
    bool is_private;    /* no other process can get at it just now, whatever may happen later */
    int32_t base, slot; /* as in an instruction, unless the base is IN_REGISTERS */
    /* Of a scalar whose subscript the instruction that uses it will apply; else NULL. */
    const Type *array;
    int32_t index;
    const int32_t *bounds; /* of an open array: registers, as in a descriptor after its reference */
} Place;

/* A part of an assertion, whose value stays where nothing else is put. */
typedef struct {
    const Expr *part;
    bool is_turn; /* instead, whether its right side was evaluated */
    Place place;
} Kept;

typedef VECTOR(int32_t) Slots;

typedef struct {
    Compiler *compiler;
    Arena *arena;
    const Model *model;

    VECTOR(Instruction) code; /* in the program's arena from the start, as are the sites */
    VECTOR(Site) sites;
    int64_t weight; /* of all the code */
    Slots lists;
    VECTOR(Routine) routines;
    VECTOR(Variable) variables;
    VECTOR(Register) registers;
    VECTOR(Scratch) scratches;
    VECTOR(SelectInfo) selects;
    VECTOR(Alternative) alternatives;
    VECTOR(Piece) pieces;
    ArenaText literals;
    bool *has_large_frame; /* for each block */

    /* The routine in hand. */
    const Block *block;
    int32_t routine;
    int32_t frame_slots;
    int32_t uncounted_slots; /* see frame_working_slots */
    VECTOR(Temporary) live;
    Slots idle[POOL_COUNT];
    VECTOR(Room) live_rooms, idle_rooms;
    Slots pending;   /* members of the lists being built, innermost last */
    int32_t effects; /* counts what a busy-wait would not contain */
    LoopExits *loop; /* the innermost */
    bool in_rendezvous;
    int32_t open_atomics; /* statements around this one */
    bool in_test;         /* the condition of a `when` */
    Retest retest;
    Enrolment team;    /* of the current cobegin */
    Place received;    /* the message that is being assigned */
    VECTOR(Kept) kept; /* by the current assertion */
} Generator;

/* emit.c */

/* Operands that the opcode does not use become ABSENT. Returns the instruction's index. The
 * variable and the type are for its Site. */
int32_t emit(Generator *g, Position at, const Symbol *variable, const Type *type,
             Instruction instruction);
#define EMIT(g, at, ...) emit(g, at, NULL, NULL, (Instruction){.op = __VA_ARGS__})
#define EMIT_ON(g, place, ...)                                                                     \
    emit(g, (place).at, (place).variable, (place).type, (Instruction){.op = __VA_ARGS__})

/* These return a new temporary, into which the instruction puts its result. */
int32_t emit_result(Generator *g, Position at, Pool pool, Instruction instruction);
#define EMIT_INTEGER(g, at, ...) emit_result(g, at, POOL_INTEGER, (Instruction){.op = __VA_ARGS__})
#define EMIT_REFERENCE(g, at, ...)                                                                 \
    emit_result(g, at, POOL_REFERENCE, (Instruction){.op = __VA_ARGS__})

static inline int32_t emit_constant(Generator *g, Position at, int64_t value) {
    return EMIT_INTEGER(g, at, OP_CONST, .k = value);
}

/* Makes the instruction just emitted jump to the label. */
void emit_link_to(Generator *g, Label *label);
#define EMIT_JUMP(g, at, label, ...) (EMIT(g, at, __VA_ARGS__), emit_link_to(g, label))
void emit_jump(Generator *g, Position at, Label *label);
void emit_label(Generator *g, Label label);

Top emit_top(const Generator *g);
uint16_t emit_cost(int64_t weight);

/* Of a round from there to a jump that is emitted next. */
uint16_t emit_cost_since(const Generator *g, Top top);

/* A list holds what was added since its start. Another may be built meanwhile. */
int32_t emit_list_start(const Generator *g);
void emit_list_add(Generator *g, int32_t member);
int32_t emit_list_end(Generator *g, int32_t start);
int32_t emit_list_of_four(Generator *g, int32_t first, int32_t second, int32_t third,
                          int32_t fourth);

Piece text_piece(const Generator *g, const char *text, int32_t length);

/* layout.c */

/* Gives each of the block's variables a slot and an entry in the table. */
void lay_out_frame(Generator *g, const Block *block);

/* Whether the caller passes a reference to the value, for the callee to copy. */
static inline bool is_copied_by_callee(const Symbol *formal) {
    return formal->storage == VARIABLE_VALUE && !type_fits_registers(formal->type);
}

static inline bool returns_in_room(const Block *block) {
    return block->result && !type_is_scalar(block->result->type);
}

/* frame.c */

/* Starts and finishes the registers and the frame of the routine with this index. */
void frame_open(Generator *g, int32_t routine);
void frame_close(Generator *g);

/* Its size, once it has been generated, by a measure that decides whether there is a launcher. That
 * shows in what a seed gives, so it leaves out what assertions keep, and counts each of the
 * runtime's records at a size that never changes. */
int32_t frame_working_slots(const Generator *g);

/* Temporaries are taken and released like a stack. */
int32_t frame_take(Generator *g, Pool pool);
int32_t frame_level(const Generator *g);
void frame_release(Generator *g, int32_t level);

/* So is scratch, which starts as zero. It must last until after the instruction that uses it. */
Place scratch_take(Generator *g, const Type *type, Position at);
int32_t scratch_level(const Generator *g);
void scratch_release(Generator *g, int32_t level);

/* place.c */

static inline bool symbol_is_register(const Symbol *variable) {
    return !variable->in_memory && !symbol_is_reference(variable);
}

static inline Place place_in_register(int32_t slot, const Type *type, Position at) {
    return (Place){.type = type, .at = at, .base = IN_REGISTERS, .slot = slot};
}

static inline Place place_referred_to(int32_t reference, const Type *type, Position at) {
    return (Place){.type = type, .at = at, .is_private = true, .base = reference};
}

/* Of a variable, a chain of selectors, or a call whose result is no scalar. */
Place generate_place(Generator *g, const Expr *e);
Place place_of_variable(Generator *g, const Symbol *variable, Position at);
Place place_of_field(Place record, const Field *field);

/* In any part. */
bool place_is_shared(const Generator *g, Place place);

/* Of a scalar. Only the last takes a temporary, and only if the value is in no register yet. */
void place_load(Generator *g, Place place, int32_t target);
void place_store(Generator *g, Place place, int32_t source);
int32_t place_value(Generator *g, Place place);

/* The same place, whose base is a register that refers to it. */
Place place_resolved(Generator *g, Place place);

/* With the operands b to e and k that name it, as a part does in bytecode/opcodes.h. */
Instruction place_operands(Place place, Opcode op);
void emit_on_part(Generator *g, Place place, Instruction instruction);

/* These return a register that holds a reference. */
int32_t generate_address(Generator *g, const Expr *e);
int32_t generate_link(Generator *g, const Block *owner, Position at);

/* array.c */

/* Registers with the first subscript, and with the number of elements. */
int32_t array_low(Generator *g, Place array);
int32_t array_count(Generator *g, Place array);

/* The type and the bounds of its elements, but not where any is. */
Place array_row(Place array);

/* The element that has as many before it as a register says. The array must be resolved. */
Place array_nth(Generator *g, Place array, int32_t offset);

/* A register with its size in bytes. */
int32_t array_bytes(Generator *g, Place array);

Place generate_element(Generator *g, const Expr *e);

/* Any last subscript is left for the instruction, even if it is known. A step under a seed may
 * start with the instruction that works it out, so that must not come and go. */
Place generate_part(Generator *g, const Expr *e);
Place array_element(Generator *g, Place array, int32_t index);
Place generate_slice(Generator *g, const Expr *e);

/* A loop whose counter goes from the value of `first`, or 0 if that is ABSENT, to one before that
 * of `end`. */
typedef struct {
    Position at;
    int32_t counter, last;
    Top top;
    Label done;
} Sweep;

Sweep sweep_open(Generator *g, Position at, int32_t first, int32_t end);
void sweep_close(Generator *g, Sweep sweep);

/* whole.c */

/* Whether it may be written all at once. */
bool place_takes_block(const Generator *g, Place place);

/* Gives up if a record has too many fields for each to have its own instructions. */
void require_few_fields(Generator *g, Place record);

/* The two have like shapes; if they are strings, equal rooms. */
void generate_copy(Generator *g, Place to, Place from);
void generate_assignment(Generator *g, Place to, const Expr *value);
void branch_unless_same(Generator *g, const Expr *comparison, Label *different);

/* As generate_place, for a string, array or record that is about to be read. */
Place generate_source(Generator *g, const Expr *e);

/* The place, or a copy of it in scratch if it is shared or `may_change` before it is used. */
Place place_steadied(Generator *g, Place place, bool may_change);

/* Somewhere steady that holds the value as that type, which is no scalar and not open. */
Place generate_whole(Generator *g, const Expr *e, const Type *type, bool may_change);

/* Whether the first's value lies in a variable that a call could alter, and whether evaluating the
 * second makes such a call. */
bool expr_is_exposed(const Expr *e);
bool expr_alters_others(const Expr *e);

/* Whether the value may lie in that variable. */
bool expr_may_overlap(const Expr *e, const Symbol *variable);

/* text.c */

typedef struct {
    int32_t bytes, length;
} Span;

Place string_length_place(Place string);

/* A register with the length, which is within the room. */
int32_t string_length(Generator *g, Place string);

/* A resolved array of its chars. */
Place string_chars(Generator *g, Place string);

Span string_span(Generator *g, Place string, bool may_change);
Span generate_span(Generator *g, const Expr *e, bool may_change);

/* The operands b, c and e of an instruction that takes pieces. It will overwrite `target`, which
 * may be NULL. */
Instruction generate_items(Generator *g, Opcode op, const Expr *first, const Expr *end,
                           const Symbol *target, bool ends_line);
void generate_text_into(Generator *g, Place string, const Expr *value);

/* expression.c */

/* Returns the register that holds a scalar: a variable's own, or a new temporary. */
int32_t generate_value(Generator *g, const Expr *e);

/* Writes the target only once nothing is left to be read or to fault. */
void generate_into(Generator *g, const Expr *e, int32_t target);

/* Faults unless the register, which has a value of type `from`, has one of type `range`. */
void generate_range_check(Generator *g, Position at, int32_t value, const Type *from,
                          const Type *range, const char *note);

/* Returns a register with the number of processes that wait on the condition. */
int32_t generate_queue_length(Generator *g, const Expr *query);

/* branch.c */

/* Jumps to the label if the condition has that truth, and otherwise falls through. */
void generate_branch(Generator *g, const Expr *e, bool truth, Label *label);
void generate_case(Generator *g, const Stmt *s);

/* call.c */

/* A call that is ready to be made. */
typedef struct {
    Position at;
    const Symbol *callee;
    bool enters;
    Place monitor; /* that it enters */
    int32_t list;  /* of its arguments */
} Invocation;

/* Evaluates the instance, which may be NULL, and the arguments. `first` is a register to pass
 * before those, or ABSENT: a reference to the room for a result, or a synchroniser's index. */
Invocation generate_invocation(Generator *g, Position at, const Symbol *callee,
                               const Expr *instance, const Expr *arguments, int32_t first);

/* Enters and leaves the callee's monitor if need be. */
void generate_call(Generator *g, Invocation call, int32_t target);

/* Sets e in each ENTER. Launchers must not have been added yet. */
void mark_calls_that_may_wait(Generator *g);

Place generate_call_for_whole(Generator *g, const Expr *call);
void generate_return(Generator *g, Position at);

/* instance.c */

/* The monitor or synchroniser that `instance` names, or if that is NULL the one that is meant. */
Place generate_instance(Generator *g, const Block *owner, const Expr *instance, Position at);

/* Runs the body of each monitor in a new variable. */
void generate_bodies(Generator *g, const Symbol *variable, Position at);

/* Drops saved copies of instances that are about to end: the block's own, or else callers'. */
void generate_forgetting(Generator *g, Position at, bool of_callers);

/* declaration.c */

/* Gives the variables of the routine in hand the values that they start with. */
void generate_prologue(Generator *g);
void generate_declaration(Generator *g, const Stmt *s);
int32_t count_memory_slots(const Generator *g, const Block *block);

/* Copies what a register refers to into a formal. */
void generate_formal_copy(Generator *g, const Symbol *formal, int32_t argument, Position at);

/* statement.c */

void generate_statements(Generator *g, const Stmt *list);

/* loop.c */

void generate_while(Generator *g, const Stmt *s);
void generate_repeat(Generator *g, const Stmt *s);
void generate_for(Generator *g, const Stmt *s);
void generate_drain(Generator *g, const Stmt *s);

/* A `for` whose body is generated between these. */
Sweep for_open(Generator *g, const Stmt *s);
void for_close(Generator *g, const Stmt *s, Sweep loop);

void generate_break_or_continue(Generator *g, const Stmt *s);

/* atomic.c */

void generate_atomic(Generator *g, const Stmt *s);
void generate_when(Generator *g, const Stmt *s);

/* For a jump out of all but so many of the atomic statements around it. */
void generate_atomic_ends(Generator *g, Position at, int32_t kept);

/* Whether the routine in hand must keep any of them from the atomic statements of others. */
bool parts_are_guarded(const Generator *g, const Symbol *variable, Parts parts);
bool expr_is_guarded(const Generator *g, const Expr *place);

/* assertion.c */

void generate_assertion(Generator *g, const Stmt *s);

/* Where the current assertion keeps that, or NULL. */
const Place *assertion_keeps(const Generator *g, const Expr *e, bool is_turn);

/* io.c */

void generate_read(Generator *g, const Stmt *s);
void generate_read_block(Generator *g, const Stmt *s);
void generate_write(Generator *g, const Stmt *s);

/* sync.c */

void generate_cobegin(Generator *g, const Stmt *s);
void generate_launch(Generator *g, const Stmt *s);
void generate_on_variable(Generator *g, const Stmt *s);
void generate_not_main(Generator *g, Position at);

void generate_condition_statement(Generator *g, const Stmt *s);
void generate_await(Generator *g, const Stmt *s);
void generate_save(Generator *g, const Stmt *s);
void generate_restore(Generator *g, const Stmt *s);

/* channel.c */

/* Returns a register with a scalar that is to be sent, or else with a reference. */
int32_t generate_message(Generator *g, const Stmt *send);

/* Where the message of a receive is to go: straight to its variable if it can. A scalar goes to a
 * register, which if `may_fail` is a temporary. */
Place generate_inbox(Generator *g, const Stmt *receive, bool may_fail);
void generate_delivery(Generator *g, const Stmt *receive, Place inbox);

/* With a label, it goes there if the channel is closed. */
void generate_receive_or(Generator *g, const Stmt *s, Label *closed);
void generate_receive(Generator *g, const Stmt *s);
void generate_send(Generator *g, const Stmt *s);
void generate_close(Generator *g, const Stmt *s);

/* rendezvous.c */

void generate_entry_call(Generator *g, const Stmt *s);
void generate_try_entry(Generator *g, const Stmt *s);

/* What follows the choice of an accept. */
void generate_rendezvous(Generator *g, const Stmt *accept);
void generate_reply(Generator *g, Position at);

/* select.c */

void generate_select(Generator *g, const Stmt *s);

/* The accept or select to which the re-test rule applies in this while, or NULL. */
const Stmt *generate_retested(const Stmt *loop);

/* stack.c */

/* Sets stack_slots in each routine but the launchers. */
void measure_stacks(Generator *g);
int32_t stack_over(int32_t frame_slots, int32_t callee_stack);
int32_t count_calls(const Block *block);

/* launcher.c */

/* Adds a launcher wherever a LAUNCH needs one. */
void redirect_launches(Generator *g);

/* assemble.c */

/* Copies the tables into the program's own arena. */
Program *assemble_program(Generator *g);

/* refine.c */

/* Sets d in each LOOP that has no way out. */
void mark_endless_loops(Generator *g, const Program *bytecode);

/* The program has been assembled, and its code is still the generator's. */
void refine_for_verifying(Generator *g, Program *bytecode);

#endif
