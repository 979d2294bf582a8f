/* Where each position of a program's text has gone in an edited copy. */
#ifndef PEAL_OBSERVE_SCHEDULE_EDIT_H
#define PEAL_OBSERVE_SCHEDULE_EDIT_H

#include <stdbool.h>
#include <stdint.h>

#include "bytecode/source.h"

typedef struct Edit Edit;

/* Both texts are as the compiler keeps them. NULL if memory runs out. */
Edit *edit_new(const char *old_text, const char *new_text);
void edit_free(Edit *edit);

/* Where the word that starts there is now, or else whatever has taken its place. A position at
 * which no word starts counts as the next that does. */
SourcePoint edit_follow(const Edit *edit, SourcePoint before);

/* Whether any part of the old line has gone to the new one. */
bool edit_links_lines(const Edit *edit, int32_t old_line, int32_t new_line);

#endif
