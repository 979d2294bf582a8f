/* One instruction as one line of C. */
#ifndef PEAL_RUNTIME_NATIVE_TRANSLATE_TRANSLATE_H
#define PEAL_RUNTIME_NATIVE_TRANSLATE_TRANSLATE_H

#include "runtime/native/emitter.h"

void translate_instruction(const Emitter *emitter, int32_t index);

/* Makes its check for the loop's `round`, and goes to the checked copy if that fails. */
void translate_hoisted_check(const Emitter *emitter, int32_t index);

#endif
