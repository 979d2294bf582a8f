/* The operations on monitors, semaphores, channels and entries that native code makes itself, on
 * threads.
 *
 * None of them blocks. A process that had blocked could be resumed elsewhere at once, while its
 * callers still had registers to store. So each declines instead, with nothing changed, and the
 * interpreter makes the operation again once native code has stopped. */
#ifndef PEAL_RUNTIME_NATIVE_SHORTCUT_H
#define PEAL_RUNTIME_NATIVE_SHORTCUT_H

#include "runtime/native/passage.h"

/* Gives them to the passage's native code. */
void shortcuts_open(Passage *passage);

#endif
