/* The listings that $L+, $T+ and $O+ ask for. Each covers the text where its directive is on. */
#ifndef PEAL_FRONT_LISTING_H
#define PEAL_FRONT_LISTING_H

#include "front/common/compiler.h"
#include "front/tree/model.h"

/* Without a program, only the source can be listed. */
const char *listing_make(Compiler *c, const Model *model, const Program *program);

#endif
