/* What the parts of the checker share. A function that returns a Symbol returns NULL once it has
 * reported an error, or for a flawed symbol, and its caller then keeps quiet. */
#ifndef PEAL_FRONT_CHECK_CHECKER_H
#define PEAL_FRONT_CHECK_CHECKER_H

#include "front/check/model.h"

typedef enum { SORT_INTEGER, SORT_BOOLEAN, SORT_EITHER } Sort;

typedef struct {
    Compiler *compiler;
    NameTable *names;
    Model *model;
    Block *block;
    Symbols visible; /* in order of declaration */
    int32_t scope;   /* how many are open */
    int32_t condition_count;
    int32_t branch_depth;        /* statements around this one that may not run it */
    int32_t loops;               /* for statements around this one, within any cobegin */
    VECTOR(int32_t) loop_starts; /* the first access of each loop around this statement */
    bool in_accept, in_select;
    bool in_stray_select; /* one that has been reported, and whose accepts are no news */
} Checker;

/* scope.c */

void scope_predeclare(Checker *ck);
void scope_open(Checker *ck);
void scope_close(Checker *ck);

/* A symbol of the current block that no name leads to yet. */
Symbol *scope_new_symbol(Checker *ck, SymbolKind kind, Ident id);
void scope_bind(Checker *ck, Symbol *s);

/* Finds what a reference names, and checks that any subscript or operation suits its kind. */
Symbol *scope_resolve(Checker *ck, Reference *r);

/* The same for a bare name, with a preface to the message if it is undeclared. */
Symbol *scope_resolve_as(Checker *ck, Reference *r, const char *preface);

/* declaration.c */

/* A variable in the current block's frame, or a parameter of an accept. */
Symbol *check_new_local(Checker *ck, Ident id, Storage storage, int32_t length);

/* Reports unless the formals are of the number and kinds that the symbol was declared with. */
bool check_formals_agree(Checker *ck, const Symbol *s, const Formal *formals, Position at);

/* expression.c */

Sort check_expression(Checker *ck, Expr *e);

/* `role` says what the expression is, as in "a subscript". */
void check_integer(Checker *ck, Expr *e, const char *role);
void check_boolean(Checker *ck, Expr *e, const char *role);

/* Looks for errors in the parts of something whose own meaning is unknown. */
void check_loosely(Checker *ck, Expr *list);
void check_parts_loosely(Checker *ck, Reference *r);

/* Checks the number of arguments alone. */
bool check_arity(Checker *ck, Reference *r, const Ident *callee, int32_t wanted);

/* Checks the arguments of a call of a routine, synchroniser or entry, and records the call. */
void check_call(Checker *ck, Reference *r, bool launched);

void check_note_call(Checker *ck, Block *callee, bool launched, const Position *at);

/* variable.c */

typedef enum { TARGET_ASSIGN, TARGET_READ, TARGET_WAIT, TARGET_SIGNAL, TARGET_PASS } TargetKind;

void check_note_use(Checker *ck, Symbol *variable, Use use, const Position *at);
void check_note_flow(Checker *ck, Symbol *from, Symbol *to, bool launched);

/* Both follow the check of an argument, which for the first is the variable last used. */
void check_note_pass(Checker *ck, Symbol *parameter, bool launched);
void check_note_copy(Checker *ck, const Expr *argument, Symbol *parameter);

/* The accesses from `first` on served only to assign the variable. */
void check_note_idle_reads(Checker *ck, const Symbol *variable, int32_t first);

/* Checks that a resolved array or condition array has its subscript. */
bool check_subscript(Checker *ck, Reference *r);
bool check_no_arguments(Checker *ck, Reference *r);

/* A variable or element that may be altered. */
Symbol *check_target(Checker *ck, Expr *e, TargetKind kind);
Symbol *check_counter(Checker *ck, Expr *e);
Symbol *check_event(Checker *ck, Expr *e);
void check_warn_of_undefined(Checker *ck);

/* statement.c */

void check_statements(Checker *ck, Stmt *list);

/* monitor.c */

void check_condition_misuse(Checker *ck, const Reference *r);
void check_condition_statement(Checker *ck, Stmt *s);
Sort check_condition_query(Checker *ck, Expr *e);
void check_await(Checker *ck, Stmt *s);
void check_save(Checker *ck, Stmt *s);
void check_restore(Checker *ck, Stmt *s);

/* Applies the rules that need the whole of the monitor, whose block is the current one. */
void check_monitor_routines(Checker *ck);

/* process.c */

void check_cobegin(Checker *ck, Stmt *s);
void check_launch(Checker *ck, Stmt *s);
void check_event_statement(Checker *ck, Stmt *s);
void check_entry_call(Checker *ck, Reference *r);
void check_try_entry(Checker *ck, Stmt *s);
void check_accept(Checker *ck, Stmt *s);
void check_select(Checker *ck, Stmt *s);

/* fold.c */

/* Replaces an operation on constants by its result, unless working it out would fault. */
void fold(Expr *e);

#endif
