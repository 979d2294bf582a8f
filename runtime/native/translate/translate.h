/* One instruction as one line of C. */
#ifndef PEAL_RUNTIME_NATIVE_TRANSLATE_TRANSLATE_H
#define PEAL_RUNTIME_NATIVE_TRANSLATE_TRANSLATE_H

#include "runtime/native/emitter.h"

void translate_instruction(const Emitter *emitter, int32_t index);

/* All that comes before the unchecked copy of the loop. It goes to the checked one if it fails. */
void translate_hoisted_heading(const Emitter *emitter);

#endif
