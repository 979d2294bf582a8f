/* Which monitor calls borrow something that their caller will give back, like a StartRead before an
 * EndRead. It is a guess from the text, and only decides who runs first. */
#ifndef PEAL_RUNTIME_BORROWING_H
#define PEAL_RUNTIME_BORROWING_H

#include "front/front.h"

/* A flag for each instruction, set for the LEAVE of such a call; to be freed. NULL if memory runs
 * out. */
bool *find_borrowings(const Program *bytecode);

#endif
