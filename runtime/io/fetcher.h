/* Gets bytes from the host's callback, for a scanner.
 *
 * Where other processes could be running, the callback runs on a thread of its own, so that waiting
 * for input holds up no worker. While input comes in bulk, that thread stays ahead of the readers.
 * For the main program, or under a seed, the callback runs in the step that needs it. Either way a
 * process that waits for input counts as ready, so the census does not depend on how the input
 * arrives. */
#ifndef PEAL_RUNTIME_IO_FETCHER_H
#define PEAL_RUNTIME_IO_FETCHER_H

#include "base/os/latch.h"
#include "runtime/core/run.h"
#include "runtime/io/scan.h"

/* What the thread has got, and the scanner has not yet taken. */
typedef struct {
    char *bytes;
    size_t start, end;
    bool is_wanted; /* the thread is to get more, or is doing so */
    bool ended;
} Stock;

typedef struct {
    Run *run;
    Mutex *mutex; /* guards this, and the scanner */
    Scanner *scanner;
    char *buffer; /* it grows to hold the largest string or block that is read */
    size_t capacity;
    uint64_t dropped; /* bytes that were before those in the buffer */

    Thread thread;
    CondVar wanted;
    bool has_thread, closing;
    Stock stock;
    Task *starved; /* the process that found the stock empty */
    Latch abandon;
} Fetcher;

/* Returns false if descriptors run out. It must be freed even so. */
bool fetcher_init(Fetcher *fetcher, Run *run, Mutex *mutex, Scanner *scanner);
void fetcher_free(Fetcher *fetcher);

/* Called with the mutex, which it may drop for a while. OUTCOME_DONE says that the scanner has more
 * bytes, or has ended. If the process blocks, it is woken when that is so. */
Outcome fetcher_fetch(Fetcher *fetcher, Process *process);

/* Called without the mutex. Tells the callback to stop waiting, and waits until it has. */
void fetcher_close(Fetcher *fetcher);

#endif
