#ifndef PEAL_FRONT_GENERATE_GENERATE_H
#define PEAL_FRONT_GENERATE_GENERATE_H

#include "front/common/compiler.h"
#include "front/tree/model.h"

/* The model must have been analysed. */
Program *generate_program(Compiler *c, const Model *model);

#endif
