/* A program's native code: from the cache, or compiled afresh, and loaded. */
#ifndef PEAL_RUNTIME_NATIVE_OBJECT_H
#define PEAL_RUNTIME_NATIVE_OBJECT_H

#include "runtime/core/process.h"

#include "base/os/loader.h"
#include "runtime/native/cache.h"
#include "runtime/native/prelude.h"

/* For all generated C. It treats parts of a frame both as words and as records. Its checks make
 * loops look too long to unroll, though that pays. Each operation on reals is rounded
 * by itself, whatever CC says, and a square root sets no errno, so it is one instruction. */
#define NATIVE_FLAGS                                                                               \
    "-O2", "-w", "-pipe", "-fno-strict-aliasing", "-funroll-loops", "--param=max-unroll-times=4",  \
        "--param=max-unrolled-insns=400", "--param=max-average-unrolled-insns=200",                \
        "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", PEAL_SANITIZER_FLAG

typedef struct {
    const NativeModule *module; /* NULL until it is loaded */
    SharedObject shared;
} NativeObject;

typedef struct {
    const PealProgram *program;
    Variant variant;
    Latch abandon; /* set when it is no longer wanted */
    Complaint problem;
    Complaint cache_problem; /* if it was compiled but could not be kept */
} Order;

bool object_load_cached(NativeObject *object, Order *order);
bool object_compile(NativeObject *object, Order *order);

#endif
