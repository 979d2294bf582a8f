/* Holds a compiled program to the promises of bytecode.h and opcodes.h. */
#ifndef PEAL_TESTS_FRONT_VERIFIER_H
#define PEAL_TESTS_FRONT_VERIFIER_H

#include "front/bytecode.h"

/* Returns the first rule that the program breaks, or NULL. */
const char *verify_program(const Program *program);

#endif
