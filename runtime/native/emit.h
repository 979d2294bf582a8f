/* Printing a section, or another form of a routine, as a C function. */
#ifndef PEAL_RUNTIME_NATIVE_EMIT_H
#define PEAL_RUNTIME_NATIVE_EMIT_H

#include "runtime/native/emitter.h"

void emit_heading(const Emitter *emitter);

/* Fails if memory runs out. */
bool emit_function(Emitter *emitter);

/* A space, and the file's name as `#line` wants it. */
void emit_file_name(const Emitter *emitter, int32_t file);

#endif
