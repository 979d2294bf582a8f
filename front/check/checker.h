/* What the parts of the checker share. Once a function has reported an error, or met a flawed
 * symbol, it returns an EXPR_ERROR or else NULL, and its caller keeps quiet. */
#ifndef PEAL_FRONT_CHECK_CHECKER_H
#define PEAL_FRONT_CHECK_CHECKER_H

#include "front/check/check.h"
#include "front/tree/build.h"

/* A name's meaning, for as long as a scope lasts. */
typedef struct Binding {
    Name *name;
    Symbol *symbol;
    int32_t scope;
    struct Binding *hidden; /* what the name meant before */
} Binding;

typedef VECTOR(Binding *) Bindings;

/* Each block, and each accept, opens one more. */
enum { SCOPE_PREDECLARED, SCOPE_TAKEN_IN, SCOPE_OUTERMOST };

/* What the text in hand stands in, within its block. */
typedef struct {
    int32_t loops, loops_around_accept;
    bool constant, accept, select;
    bool stray_select; /* one that has been reported, and whose accepts are no news */
} Surroundings;

typedef struct {
    Compiler *compiler;
    NameTable *names;
    Model *model;
    Block *block;
    Stmt **prologue_end; /* the last link of what the block's declarations do */
    Bindings visible;    /* in order of declaration */
    Bindings set_aside;  /* by scope_visit */
    int32_t scope;
    Bindings *exports;        /* of each unit that has been checked, by its file */
    bool *is_definition_used; /* for each -D */
    const Name *type_in_hand; /* that is being defined */
    int32_t block_count, condition_count, entry_count, instantiation_count, instantiation_depth;

    bool is_rehearsing; /* a monitor type whose formals have no values */
    Surroundings in;
} Checker;

#define ERROR_AT(ck, at, ...) report_error((ck)->compiler, at, __VA_ARGS__)
#define HINT(ck, ...) report_hint((ck)->compiler, __VA_ARGS__)
#define FAILED(ck, at) expr_error((ck)->compiler, at)
#define MAKE(ck, ...) EXPR((ck)->compiler, __VA_ARGS__)
#define NOUN(ck, type) type_noun((ck)->compiler, type)

static inline Stmt *stmt_make(Checker *ck, Stmt s) {
    return arena_copy(ck->compiler->scratch, &s, sizeof s);
}

#define STMT(ck, kind, ...) stmt_make(ck, (Stmt){STMT_##kind, __VA_ARGS__})

/* scope.c */

void scope_open(Checker *ck);
void scope_close(Checker *ck);

/* A symbol of the current block that no name leads to yet. */
Symbol *scope_new_symbol(Checker *ck, SymbolKind kind, Ident id);
void scope_bind(Checker *ck, Name *name, Symbol *s);

/* What the name means in the innermost scope alone, or NULL. */
Symbol *scope_find_own(const Checker *ck, const Name *name);

/* Takes away the bindings of that scope and all within it, and puts such bindings back. */
Bindings scope_lift(Checker *ck, int32_t scope);
void scope_lay(Checker *ck, Bindings bindings);

/* Binds what a unit exports, beneath the names of whoever uses it. Those must have been lifted. */
void scope_take_in(Checker *ck, Bindings exports);

void scope_bind_fields(Checker *ck, const Type *record, const Decl *fields);
const Field *scope_find_field(const Checker *ck, const Type *record, const Name *name);

/* Of all but the predeclared, for scope_visit. */
Bindings scope_copy(Checker *ck, Bindings bindings);

/* Puts these in the place of all but the predeclared, until scope_come_back is given the result. */
int32_t scope_visit(Checker *ck, Bindings bindings);
void scope_come_back(Checker *ck, int32_t mark);

/* What a reference starts with, where M.X and A[I].X count as one name, and the selectors that are
 * left. */
typedef struct {
    Symbol *symbol;
    const Reference *reference;
    const Selector *rest;
    /* Of A[I].X: the variable A, and the selector .X. Else NULL. */
    Symbol *holder;
    const Selector *member;
} Resolved;

Resolved scope_resolve(Checker *ck, const Reference *r);

/* With a preface to the message if it is undeclared. */
Symbol *scope_look_up(Checker *ck, const Ident *id, const char *preface);

/* For a word such as `not` or `case`. Reports if a declaration hides it. */
bool scope_check_unhidden(Checker *ck, const Ident *word);

/* predeclared.c */

void check_predeclare(Checker *ck);
Expr *check_built_in_value(Checker *ck, Resolved name);
Stmt *check_built_in_statement(Checker *ck, Resolved name, Position at);

/* constant.c */

Expr *check_constant(Checker *ck, const ExprSyntax *syntax);

/* Reports what keeps it from being one. */
bool check_is_constant(Checker *ck, const Expr *e);

/* Of a declaration, or what a -D puts in its place. */
Expr *check_constant_value(Checker *ck, const Decl *d);
void check_definitions_used(Checker *ck);

/* type.c. Where `bounds` is not NULL an array's may be any expressions, and those of its open
 * dimensions are put in front of that list. */

const Type *check_type(Checker *ck, const TypeSyntax *syntax, Expr **bounds);
const Type *check_dimensions(Checker *ck, const ExprSyntax *indices, const Type *element,
                             Expr **bounds);
const Type *check_named_type(Checker *ck, const Decl *d);

/* Of a parameter or a result. With no syntax it is an integer. */
const Type *check_passed_type(Checker *ck, const TypeSyntax *syntax, bool may_be_open);

/* variable.c */

/* A variable in the current block's frame. It is flawed if it has no type. */
Symbol *check_new_local(Checker *ck, Ident id, const Type *type);
void check_room(Checker *ck, Symbol *variable);

/* An unnamed extent. */
Symbol *check_new_room(Checker *ck, Position at, const Type *element);

/* Makes it a field of the monitor or synchroniser in hand. */
void check_add_member(Checker *ck, Symbol *s);

/* These take a whole line of declarations, and return the last. */
const Decl *declare_variables(Checker *ck, const Decl *line);
const Decl *declare_event(Checker *ck, const Decl *d);
const Decl *declare_condition(Checker *ck, const Decl *d);

/* declaration.c */

Symbol *check_new_block_owner(Checker *ck, SymbolKind kind, RoutineKind routine, const Decl *d);
void check_block(Checker *ck, Block *block, const Decl *d);
void check_bind_declared(Checker *ck, Symbol *s, const Decl *d);
void check_add_to_prologue(Checker *ck, Stmt *s);

/* Reports when a count first passes one of the limits of 1984. */
void check_old_limit(Checker *ck, const Decl *d, int32_t before, int32_t added, int32_t limit,
                     const char *what);

/* instance.c */

const Decl *declare_monitor(Checker *ck, const Decl *d);
const Decl *declare_synchroniser(Checker *ck, const Decl *d);
const Decl *declare_entry(Checker *ck, const Decl *d);

/* A monitor type, whose formals must be in scope. */
const Type *check_monitor_type(Checker *ck, const Decl *d, const char *name,
                               struct Template *template);

/* The `instance` for a use of the symbol. */
Expr *check_instance(Checker *ck, Resolved name);

/* template.c */

void declare_template(Checker *ck, const Decl *d);

/* Tells it the type that is being made of it, as soon as there is one, since the text may ask
 * again. */
void template_note_type(struct Template *template, const Type *type);
const Type *check_instantiation(Checker *ck, const Symbol *s, const Reference *r);

/* call.c */

/* Symbols that no name leads to yet. Any that is flawed makes `*flawed` true. */
Symbols check_formals(Checker *ck, const Formal *formals, bool *flawed);

/* Reports unless they are of the number, kinds and types that the symbol was declared with. */
bool check_formals_agree(Checker *ck, const Symbol *s, Symbols formals, Position at);
bool check_arity(Checker *ck, const Reference *r, const char *callee, int32_t least, int32_t most);

/* Of a routine, synchroniser or entry. After an error, one of them is an EXPR_ERROR. */
Expr *check_arguments(Checker *ck, Resolved call);

/* place.c */

typedef enum {
    TARGET_ASSIGN,
    TARGET_READ,
    TARGET_WAIT,
    TARGET_SIGNAL,
    TARGET_UPDATE,
    TARGET_PASS,
    TARGET_LEND, /* as an open array */
    TARGET_SHOW, /* as one that is read-only */
} TargetKind;

/* Applies the selectors before `end`. None may be a slice. */
Expr *check_selectors(Checker *ck, Expr *e, const Selector *first, const Selector *end);

/* The variable or condition, with the selectors before `end`. */
Expr *check_place(Checker *ck, Resolved place, const Selector *end);

/* Or NULL if there are none. */
const Selector *selector_last(const Selector *selectors);
bool check_no_selectors(Checker *ck, Resolved name);
bool check_no_arguments(Checker *ck, Resolved name);

/* A variable or a part of one, that may be altered. Only the last two kinds may be slices. */
Expr *check_target(Checker *ck, const ExprSyntax *syntax, TargetKind kind);
Expr *check_counter(Checker *ck, const ExprSyntax *syntax);
Expr *check_event(Checker *ck, const ExprSyntax *syntax);

/* Table[...].Weight */
const char *check_spell_place(Checker *ck, const Expr *e);

/* conversion.c. A `role` says what the expression is, as in "a subscript". */

Expr *check_conversion(Checker *ck, Expr *e, const Type *wanted, const char *role);
bool check_converts(const Expr *e, const Type *wanted);
Expr *check_as(Checker *ck, const ExprSyntax *syntax, const Type *wanted, const char *role);
Expr *check_ordinal(Checker *ck, Expr *e, const char *role);

/* A string that is the operand of anything but a join, and so must be in one place. */
Expr *check_text(Checker *ck, Expr *e, const char *role);

/* Reports if it holds what cannot be copied. */
bool check_copyable(Checker *ck, const Type *type, Position at);

/* Reports that it is not what the noun says. */
Expr *check_reject(Checker *ck, const Expr *e, const char *role, const char *noun);
void check_hint_at_conflict(Checker *ck, Diagnostic *error, const Expr *e, const Type *wanted);

static inline Expr *check_integer(Checker *ck, const ExprSyntax *syntax, const char *role) {
    return check_as(ck, syntax, &type_integer, role);
}

static inline Expr *check_boolean(Checker *ck, const ExprSyntax *syntax, const char *role) {
    return check_as(ck, syntax, &type_boolean, role);
}

/* expression.c */

Expr *check_expression(Checker *ck, const ExprSyntax *syntax);

/* An operand of '+'. If it is a join, it is left unfolded. */
Expr *check_summand(Checker *ck, const ExprSyntax *syntax);

/* Looks for errors in the parts of something whose own meaning is unknown. */
void check_loosely(Checker *ck, const ExprSyntax *list);
Expr *check_parts_loosely(Checker *ck, const Reference *r);

/* operator.c */

Expr *check_unary(Checker *ck, const ExprSyntax *syntax);
Expr *check_binary(Checker *ck, const ExprSyntax *syntax);
Expr *check_not(Checker *ck, Expr *operand, Position at);

/* Converts two scalars to one type and returns that, or NULL if there is none. Reports nothing. */
const Type *check_unify(Checker *ck, Expr **left, Expr **right);

/* statement.c */

Stmt *check_statements(Checker *ck, const StmtSyntax *list);
Stmt *check_loop_body(Checker *ck, const StmtSyntax *loop);

/* All but its body. Its variable is read-only until the loop is closed. */
Stmt *check_open_for(Checker *ck, const StmtSyntax *syntax);
void check_close_for(const Stmt *loop);

Stmt *check_jump(Checker *ck, StmtKind kind, Position at);
Stmt *check_exit(Checker *ck, const ExprSyntax *result, Position at);

/* case.c */

Stmt *check_case(Checker *ck, const StmtSyntax *syntax);

/* atomic.c */

const Type *check_atomic_type(Checker *ck, const TypeSyntax *syntax);
Stmt *check_atomic(Checker *ck, const StmtSyntax *syntax);

/* cas, exchange or fetchadd, which has the right number of arguments. */
Expr *check_update(Checker *ck, Opcode op, const char *name, const ExprSyntax *arguments,
                   Position at);

/* io.c */

Expr *check_items(Checker *ck, const ExprSyntax *items);
Stmt *check_read(Checker *ck, const StmtSyntax *syntax);
Stmt *check_read_block(Checker *ck, const ExprSyntax *arguments, Position at);
Stmt *check_write(Checker *ck, const StmtSyntax *syntax);

/* monitor.c */

Expr *check_condition_misuse(Checker *ck, Resolved condition);
Stmt *check_condition_statement(Checker *ck, Resolved condition, Position at);
Expr *check_condition_query(Checker *ck, Resolved condition);
Stmt *check_await(Checker *ck, const ExprSyntax *condition, Position at);
Stmt *check_save(Checker *ck, const StmtSyntax *syntax);
Stmt *check_restore(Checker *ck, const StmtSyntax *syntax);

/* Applies the rules that need the whole of the monitor, whose block is the current one. */
void check_monitor_routines(Checker *ck);

/* process.c */

Stmt *check_cobegin(Checker *ck, const StmtSyntax *syntax);
Stmt *check_launch(Checker *ck, const StmtSyntax *syntax);
Stmt *check_semaphore(Checker *ck, const StmtSyntax *syntax);
Stmt *check_event_statement(Checker *ck, Resolved event, Position at);

/* rendezvous.c */

Stmt *check_entry_call(Checker *ck, Resolved call, const StmtSyntax *syntax);
Stmt *check_try_entry(Checker *ck, const StmtSyntax *syntax);
Expr *check_entry_count(Checker *ck, Resolved entry);

/* A STMT_ACCEPT. */
Stmt *check_rendezvous(Checker *ck, const StmtSyntax *syntax);

/* Returns whether the checker was already in one. */
bool check_enter_select(Checker *ck, Position at);

/* A statement of a select, in which another may stand. */
Stmt *check_afterwards(Checker *ck, const StmtSyntax *body);

/* select.c */

Stmt *check_accept(Checker *ck, const StmtSyntax *syntax);
Stmt *check_select(Checker *ck, const StmtSyntax *syntax);

/* channel.c */

const Type *check_channel_type(Checker *ck, const TypeSyntax *syntax);
bool check_outside_monitors(Checker *ck, Position at);
Stmt *check_send(Checker *ck, const StmtSyntax *syntax);
Stmt *check_receive(Checker *ck, const StmtSyntax *syntax);
Stmt *check_drain(Checker *ck, const StmtSyntax *syntax);
bool is_close(Resolved name);
Stmt *check_close(Checker *ck, Resolved name, Position at);
Expr *check_channel_length(Checker *ck, Expr *channel, const Selector *selector);

#endif
