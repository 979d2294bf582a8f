#include "runtime/io/fetcher.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 64 << 10 };

bool fetcher_init(Fetcher *fetcher, Run *run, Mutex *mutex, Scanner *scanner) {
    *fetcher = (Fetcher){.run = run, .mutex = mutex, .scanner = scanner};
    condvar_init(&fetcher->wanted);
    return !run->program->reads || latch_open(&fetcher->abandon);
}

void fetcher_free(Fetcher *fetcher) {
    latch_close(&fetcher->abandon);
    free(fetcher->buffer);
    condvar_destroy(&fetcher->wanted);
}

static void drop_what_is_read(Fetcher *fetcher) {
    Scanner *scanner = fetcher->scanner;
    if (scanner->start <= 1)
        return;
    size_t dropped = scanner->start - 1;
    memmove(fetcher->buffer, fetcher->buffer + dropped, scanner->end - dropped);
    scanner->start -= dropped;
    scanner->end -= dropped;
    scanner->searched -= scanner->searched < dropped ? scanner->searched : dropped;
}

static bool make_room(Fetcher *fetcher) {
    drop_what_is_read(fetcher);
    if (fetcher->scanner->end < fetcher->capacity)
        return true;
    size_t capacity = fetcher->capacity ? 2 * fetcher->capacity : FIRST_CAPACITY;
    char *buffer = realloc(fetcher->buffer, capacity);
    if (!buffer)
        return false;
    fetcher->scanner->bytes = fetcher->buffer = buffer;
    fetcher->capacity = capacity;
    return true;
}

static void call_host(Fetcher *fetcher) {
    const PealOptions *options = &fetcher->run->options;
    size_t end = fetcher->scanner->end, count = 0;
    mutex_unlock(fetcher->mutex);
    if (options->read)
        count = options->read(options->context, fetcher->buffer + end, fetcher->capacity - end,
                              latch_descriptor(&fetcher->abandon));
    mutex_lock(fetcher->mutex);
    fetcher->scanner->end += count;
    fetcher->scanner->ended = count == 0;
    fetcher->busy = false;
}

static void fetch_when_wanted(void *argument) {
    Fetcher *fetcher = argument;
    mutex_lock(fetcher->mutex);
    while (!fetcher->closing) {
        if (!fetcher->busy) {
            condvar_wait(&fetcher->wanted, fetcher->mutex);
            continue;
        }
        call_host(fetcher);
        if (fetcher->starved)
            sched_inject(fetcher->run->sched, fetcher->starved);
        fetcher->starved = NULL;
    }
    mutex_unlock(fetcher->mutex);
}

/* Starts the thread if it is needed, and says whether it is to make the call. */
static bool can_delegate(Fetcher *fetcher, const Process *process) {
    const Run *run = fetcher->run;
    if (run->options.seeded || (process_is_main(process) && !run->stepping))
        return false;
    if (!fetcher->has_thread)
        fetcher->has_thread = thread_start(&fetcher->thread, fetch_when_wanted, fetcher);
    return fetcher->has_thread;
}

/* It is busy already if the last to ask was ended by stopconcurrency. */
Outcome fetcher_fetch(Fetcher *fetcher, Process *process) {
    if (!fetcher->busy) {
        if (!make_room(fetcher))
            return FAULT_MEMORY;
        fetcher->busy = true;
        if (!can_delegate(fetcher, process)) {
            call_host(fetcher);
            /* A wait that was abandoned must not pass for the end of the input. */
            return fetcher->run->cancelled ? OUTCOME_BLOCKED : OUTCOME_DONE;
        }
    }
    sched_expect(fetcher->run->sched);
    fetcher->starved = &process->waiter.task;
    condvar_signal(&fetcher->wanted);
    return OUTCOME_BLOCKED;
}

void fetcher_close(Fetcher *fetcher) {
    if (!fetcher->has_thread)
        return;
    mutex_lock(fetcher->mutex);
    fetcher->closing = true;
    fetcher->starved = NULL;
    condvar_signal(&fetcher->wanted);
    mutex_unlock(fetcher->mutex);
    latch_set(&fetcher->abandon);
    thread_join(&fetcher->thread);
    fetcher->has_thread = false;
}
