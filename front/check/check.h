/* The checker of CLANG: it resolves names, enforces the rules, and makes the checked tree. */
#ifndef PEAL_FRONT_CHECK_CHECK_H
#define PEAL_FRONT_CHECK_CHECK_H

#include "front/syntax/clang/tree.h"
#include "front/tree/model.h"

void check_program(Compiler *c, Tree tree, Model *model);

#endif
