/* Showing ThreadSanitizer the races between CLANG processes, and nothing else.
 *
 * Neither the runtime nor the generated code is instrumented, since their own ordering would hide
 * races. Each process has a fiber, which is entered, with no synchronisation, only to announce one
 * of its accesses, or a release or an acquire that the language defines. */
#ifndef PEAL_STRESS_TSAN_H
#define PEAL_STRESS_TSAN_H

#include "runtime/peal.h"

typedef struct Fibers Fibers;

/* For a run whose linked native code is VARIANT_ANNOUNCING, in an executable that has the sanitizer
 * in it. `reports` counts the sanitizer's reports on the calling thread, so that each can be
 * followed by a line in the program's own words. NULL if memory runs out. */
Fibers *fibers_new(PealRun *run, int (*reports)(void));

bool fibers_have_raced(const Fibers *fibers);
void fibers_free(Fibers *fibers);

#endif
