/* A program's modules: from the cache, or compiled afresh, and loaded. */
#ifndef PEAL_RUNTIME_NATIVE_OBJECT_H
#define PEAL_RUNTIME_NATIVE_OBJECT_H

#include "runtime/core/process.h"

#include "base/os/loader.h"
#include "runtime/native/cache.h"
#include "runtime/native/module.h"
#include "runtime/native/prelude.h"

/* For all generated C. It treats parts of a frame both as words and as records. Its checks make
 * loops look too long to unroll, though that pays. Each operation on reals is rounded
 * by itself, whatever CC says, and a square root sets no errno, so it is one instruction. */
#define NATIVE_FLAGS                                                                               \
    "-O2", "-w", "-pipe", "-fno-strict-aliasing", "-funroll-loops", "--param=max-unroll-times=4",  \
        "--param=max-unrolled-insns=400", "--param=max-average-unrolled-insns=200",                \
        "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", PEAL_SANITIZER_FLAG

typedef struct {
    const NativeModule *_Atomic module; /* NULL until it is loaded */
    SharedObject shared;
    bool is_open; /* its doors are */
} NativeObject;

/* The native code that a run wants, and as much as it has. */
typedef struct {
    const PealProgram *program;
    Variant variant;
    Latch abandon; /* set when it is no longer wanted */
    Layout layout;
    NativeObject *objects; /* one for each module */
    int32_t count;

    Toolchain toolchain;
    Digest key;
    Translation translation; /* all zero until something is to be compiled */
} Order;

typedef struct {
    Complaint problem;
    Complaint cache_problem; /* if it was compiled but could not be kept */
} Trouble;

/* Takes whatever there is already, in this executable or in the cache. Fails if the rest could not
 * be compiled. */
bool order_place(Order *order, Complaint *complaint);

/* Must come before the first order_compile. */
bool order_prepare(Order *order, Complaint *complaint);

/* Compiles a module, keeps it and loads it. Threads may compile different ones at once. */
bool order_compile(Order *order, int32_t module, Trouble *trouble);

void order_free(Order *order);

#endif
