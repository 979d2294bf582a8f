/* Compiling all that is missing while the user waits. */
#ifndef PEAL_RUNTIME_NATIVE_FOREGROUND_H
#define PEAL_RUNTIME_NATIVE_FOREGROUND_H

#include "runtime/native/object.h"

/* Takes whole lines. `tell` may be NULL. */
typedef struct {
    void (*tell)(void *context, const char *text, size_t length);
    void *context;
} Listener;

__attribute__((format(printf, 2, 3))) void listener_tell(Listener listener, const char *format,
                                                         ...);

/* Says that a wait is coming, if so much code means several seconds; and returns whether it does.
 */
bool announce_compiling(Listener listener, const PealProgram *program, int64_t bulk);

/* Uses every core, and tells the listener, on this thread, how a long job is going. */
bool compile_in_foreground(Order *order, Listener listener, Trouble *trouble);

#endif
