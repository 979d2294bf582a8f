/* Holds a compiled program to the promises of bytecode.h and opcodes.h. */
#ifndef PEAL_TESTS_FRONT_VERIFIER_H
#define PEAL_TESTS_FRONT_VERIFIER_H

#include "bytecode/bytecode.h"

/* Returns the first rule that the program breaks, or NULL. */
const char *verify_program(const Program *program);

/* Whether a range starts in a file and holds this point. An empty one holds its start. */
bool is_within(SourceRange range, int32_t line, int32_t column);

#endif
