/* Printing bytecode as C. */
#ifndef PEAL_RUNTIME_NATIVE_EMIT_H
#define PEAL_RUNTIME_NATIVE_EMIT_H

#include "runtime/native/emitter.h"

/* Prints a translation unit that defines the NativeModule `peal_module`. Fails if memory runs out,
 * or as soon as `*abandoned` is set. */
bool emit_module(FILE *out, const PealProgram *program, Variant variant,
                 const _Atomic bool *abandoned);

#endif
