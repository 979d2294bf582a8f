/* Which instructions native code runs, and where it is worth entering. */
#ifndef PEAL_RUNTIME_NATIVE_PLAN_H
#define PEAL_RUNTIME_NATIVE_PLAN_H

#include "runtime/core/program.h"
#include "runtime/native/layout.h"

typedef enum {
    VARIANT_THREADS,
    VARIANT_STEPPING,   /* leaves every switch point to the interpreter, for seeded runs */
    VARIANT_ANNOUNCING, /* runs and announces every shared access, and leaves the other switch
                           points */
} Variant;

/* How a value changes from one round of a `for` loop to the next. */
typedef enum { COURSE_UNKNOWN, COURSE_STEADY, COURSE_LINEAR } Course;

typedef enum { FENCING_EACH_LOAD, FENCING_FIRST, FENCING_NEVER } Fencing;

typedef struct {
    bool native;    /* has a translation, though that may still stop there */
    bool served;    /* that translation is a call of the runtime: see service.h */
    bool door;      /* the interpreter enters native code here */
    bool entrance;  /* a section can be entered here: at a door, by a call, or from another */
    bool target;    /* of a jump in native code */
    bool brief;     /* an ENTER whose call is soon over */
    bool tentative; /* a CALL whose frame is not the process's, and is redone if it stops */
    bool pays;      /* a routine's first instruction, if calls of it are charged to the budget */
    uint8_t reach;  /* how far native code can get from here, up to a limit */

    /* After the COBEGIN of a lazy cobegin, and up to its DISBAND: that COBEGIN. See forks.h. */
    int32_t lazy_from;

    /* See hoist.h. */
    int32_t hoisted_to;   /* at the top of a loop that has checks hoisted: its last instruction */
    int32_t strip_rounds; /* there too: the most that its copy pays for at once, or 0 */
    Fencing fencing;      /* there too: what a strip does about fences */
    bool ordered_ahead; /* a shared access for which the start of a strip does all that is needed */
    bool claims;        /* a shared store that always claims, or a load that a strip does */
    Course course;      /* of its result */
    bool in_range;      /* its subscript's course is known */
} Plan;

static inline bool has_element(const Instruction *instruction) {
    const OperandRole *roles = opcode_info[instruction->op].roles;
    return roles[1] == ROLE_BASE && roles[3] == ROLE_IN && instruction->d != ABSENT;
}

/* Whether it and the next instruction are all of a `readln(S)`. */
static inline bool reads_whole_line(const Instruction *instruction) {
    return instruction->op == OP_READ_TEXT && instruction->e == READ_FIRST &&
           instruction[1].op == OP_READ_LINE && instruction[1].e == READ_LAST;
}

/* A plan for each instruction, to be freed. NULL if memory runs out. */
Plan *plan_instructions(const Program *bytecode, Variant variant);

/* Completes them, for code that is cut into sections. */
void plan_sections(const Layout *layout, Plan *plans, Variant variant);

/* A short leaf around an update, such as a lock-free push. The C compiler would find it too long,
 * but an update waits for every store before it, a call's too. */
bool plan_inlines(const Program *bytecode, const Routine *routine);

#endif
