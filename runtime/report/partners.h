/* Which processes have code ahead of them that may end a wait at a channel. It goes by the text,
 * whichever way the conditions go, and so may count too many but never too few. */
#ifndef PEAL_RUNTIME_REPORT_PARTNERS_H
#define PEAL_RUNTIME_REPORT_PARTNERS_H

#include "runtime/core/run.h"

typedef struct {
    const Run *run;
    const Process *waiter;
    bool *leads_there; /* for each instruction */
} Partners;

/* Of a waiter that needs another to do `verb` to the channel, or to close it. Fails only if memory
 * runs out. */
bool partners_find(Partners *partners, const Run *run, const Process *waiter, const Verb *verb,
                   const void *channel);
bool partners_include(const Partners *partners, const Process *process);
void partners_free(Partners *partners);

#endif
