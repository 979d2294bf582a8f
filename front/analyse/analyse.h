/* The analyses, in the order in which they must run. They need a program without errors. */
#ifndef PEAL_FRONT_ANALYSE_ANALYSE_H
#define PEAL_FRONT_ANALYSE_ANALYSE_H

#include "front/common/compiler.h"
#include "front/tree/model.h"

/* Records every access, call and flow in the tree, for the rest to work from. Decides which
 * variables must be in memory, and warns of those that nothing defines. */
void analyse_uses(Compiler *c, Model *model);

/* Decides which routines need a link to their parent's frame. */
void analyse_links(Compiler *c, const Model *model);

/* Finds which processes can run each block, and which monitors nested calls link. */
void analyse_calls(Compiler *c, const Model *model);

/* Reports whatever may block within an atomic statement, and finds the blocks that run in one. */
void analyse_atomics(Compiler *c, Model *model);

/* What keeps a statement out of an atomic one, whatever is nested in it, or NULL. */
const char *stmt_blocking_part(const Stmt *s);

/* Decides which variables need sequentially consistent accesses. */
void analyse_sharing(Compiler *c, Model *model);

/* Finds what becomes of each variable, in whichever routines it is passed to. */
void analyse_fates(Compiler *c, const Model *model);

/* Numbers the sets of shared variables that references link. */
void analyse_kin(Compiler *c, const Model *model);

/* These only warn: of a value parameter that was meant to be a var parameter, and of a nested call
 * whose backup can undo another process's update. */
void analyse_copies(Compiler *c, const Model *model);
void analyse_backups(Compiler *c, const Model *model);

#endif
