/* Where each position of a program has gone in an edited version, over all of its files. */
#ifndef PEAL_OBSERVE_SCHEDULE_REVISION_H
#define PEAL_OBSERVE_SCHEDULE_REVISION_H

#include "bytecode/line.h"
#include "runtime/core/program.h"

typedef struct Revision Revision;

/* Units are paired by name, whatever their order. NULL if memory runs out. */
Revision *revision_new(const PealProgram *before, const PealProgram *after);
void revision_free(Revision *revision);

/* Moves a position as edit_follow does. One in a unit that is no longer used gets no line. */
void revision_follow(const Revision *revision, SourceLine *line, int32_t *column);

/* Whether any part of the old line has gone to the new one. */
bool revision_links_lines(const Revision *revision, SourceLine before, SourceLine after);

#endif
