/* Gives a program the switch points and choices that the verifier needs, and so the replay of a
 * schedule that it saved. The program means the same afterwards.
 *
 * - If it has a stopconcurrency, each write that could outlive its process is one. The main program
 *   can tell how far a stopped process had got, even through a variable that nobody shares.
 * - The end of a *lap*, one round of a `while` or `repeat` that is not mere arithmetic, is one. The
 *   backward jump is made to cost a whole time slice.
 * - A `random` that only sets the time of a `delay` is 0 or 1, since a timer may run out at any
 *   time anyway. */
#include "bytecode/liveness.h"
#include "front/generate/generator.h"

enum { MOST_STRETCHES = 2, LARGEST_STRETCH = 10000 };

typedef struct {
    bool has_exit, has_switch, works;
} LoopBody;

/* Scratch is no variable. */
static bool writes_variable(const Program *bytecode, const Instruction *at) {
    return (is_store(at) || at->op == OP_COPY || at->op == OP_FORMAT) &&
           site_of(bytecode, at)->variable != ABSENT;
}

static bool is_work(const Program *bytecode, const Instruction *at) {
    if (is_load(at) || at->op == OP_GIVE_WAY || at->op == OP_DELAY || at->op == OP_ATOMIC ||
        at->op == OP_WHEN)
        return false;
    return writes_variable(bytecode, at) || at->op == OP_CALL || is_switch_point(at);
}

static LoopBody survey(const Program *bytecode, int32_t first, int32_t last) {
    LoopBody body = {0};
    for (int32_t index = first; index <= last; index++) {
        Opcode op = bytecode->code[index].op;
        body.has_switch |= op == OP_CALL || (opcode_info[op].flags & OPFLAG_SWITCH);
        body.works |= is_work(bytecode, &bytecode->code[index]);
        body.has_exit |= op == OP_STOP_ALL || successor_of(bytecode, index, 0) == ABSENT;
        for (int32_t i = 0, next; (next = successor_of(bytecode, index, i)) != ABSENT; i++)
            body.has_exit |= next < first || next > last;
    }
    return body;
}

/* A server goes round for its clients' sake, so its laps are no sign that they get anywhere. */
static void refine_loop(const Program *bytecode, Instruction *loop) {
    LoopBody body = survey(bytecode, loop->c, (int32_t)(loop - bytecode->code));
    bool serves = bytecode->routines[site_of(bytecode, loop)->routine].kind == ROUTINE_SYNCHRONISER;
    if (!body.has_exit && body.works && !serves)
        loop->cost = ENDLESS_LAP_COST;
    else if (body.has_switch || !body.has_exit)
        loop->cost = LAP_COST;
    else if (loop->cost >= LAP_COST)
        loop->cost = LAP_COST - 1;
}

static void expose_write(Program *bytecode, Instruction *write) {
    if (write->b == BASE_FRAME || site_of(bytecode, write)->routine == MAIN_ROUTINE)
        return;
    write->op = write->op == OP_SET      ? OP_SET_SHARED
                : write->op == OP_SET_AT ? OP_SET_SHARED_AT
                                         : OP_SET_SHARED_BYTE;
    bytecode->uses[write->op] = true;
}

static bool is_temporary(const Program *bytecode, const Instruction *at) {
    const Routine *routine = &bytecode->routines[site_of(bytecode, at)->routine];
    for (int32_t i = 0; i < routine->variable_count; i++) {
        const Variable *variable = &bytecode->variables[routine->first_variable + i];
        if (at->a >= variable->slot && at->a < variable->slot + variable->length)
            return false;
    }
    return true;
}

/* It cannot overflow, and leaves 0 or makes more. */
static bool only_stretches(const Instruction *at) {
    return (at->op == OP_ADD_K || at->op == OP_MULTIPLY_K) && at->k > 0 && at->k <= LARGEST_STRETCH;
}

static bool only_times_a_delay(const Program *bytecode, const Instruction *at) {
    for (int stretches = 0; stretches <= MOST_STRETCHES && is_temporary(bytecode, at);
         stretches++, at++) {
        if (at[1].op == OP_DELAY)
            return at[1].a == at->a;
        if (!only_stretches(&at[1]) || at[1].b != at->a)
            return false;
    }
    return false;
}

void mark_endless_loops(Generator *g, const Program *bytecode) {
    for (int32_t i = 0; i < g->code.count; i++)
        if (g->code.items[i].op == OP_LOOP)
            g->code.items[i].d = !survey(bytecode, g->code.items[i].c, i).has_exit;
}

void refine_for_verifying(Generator *g, Program *bytecode) {
    for (Instruction *at = g->code.items; at < g->code.items + g->code.count; at++) {
        if (at->op == OP_LOOP)
            refine_loop(bytecode, at);
        else if (at->op == OP_RANDOM && at->k > 2 && !bytecode->uses[OP_CLOCK] &&
                 only_times_a_delay(bytecode, at))
            at->k = 2;
        else if (bytecode->uses[OP_STOP_ALL] && is_store(at) && !is_shared_access(at) &&
                 writes_variable(bytecode, at))
            expose_write(bytecode, at);
    }
}
