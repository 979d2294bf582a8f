/* Which instructions native code runs, and where it is worth entering. */
#ifndef PEAL_RUNTIME_NATIVE_PLAN_H
#define PEAL_RUNTIME_NATIVE_PLAN_H

#include "runtime/program.h"

typedef enum {
    VARIANT_THREADS,
    VARIANT_STEPPING,   /* leaves every switch point to the interpreter, for seeded runs */
    VARIANT_ANNOUNCING, /* runs and announces every shared access, and leaves the other switch
                           points */
} Variant;

typedef struct {
    bool native;   /* has a translation, though that may still stop there */
    bool door;     /* the interpreter enters native code here */
    bool label;    /* something in native code jumps here */
    bool pays;     /* a routine's first instruction, if calls of it are charged to the budget */
    uint8_t reach; /* how far native code can get from here, up to a limit */
} Step;

/* A step for each instruction, to be freed. NULL if memory runs out. */
Step *plan_steps(const Program *bytecode, Variant variant);

static inline bool is_shared_access(const Instruction *instruction) {
    return instruction->op >= OP_GET_SHARED && instruction->op <= OP_SET_SHARED_AT;
}

/* A routine that would keep a C compiler busy for minutes is left to the interpreter. */
bool plan_compiles(const Routine *routine);

#endif
