#include "runtime/io/fetcher.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 64 << 10,
    STOCK_CAPACITY = 256 << 10,
    BULK = 4 << 10, /* so many bytes at once were not typed, and more will be wanted */
};

bool fetcher_init(Fetcher *fetcher, Run *run, Mutex *mutex, Scanner *scanner) {
    *fetcher = (Fetcher){.run = run, .mutex = mutex, .scanner = scanner};
    condvar_init(&fetcher->wanted);
    return !run->program->reads || latch_open(&fetcher->abandon);
}

void fetcher_free(Fetcher *fetcher) {
    latch_close(&fetcher->abandon);
    free(fetcher->buffer);
    free(fetcher->stock.bytes);
    condvar_destroy(&fetcher->wanted);
}

static void drop_what_is_read(Fetcher *fetcher) {
    Scanner *scanner = fetcher->scanner;
    if (scanner->start <= 1)
        return;
    size_t dropped = scanner->start - 1;
    memmove(fetcher->buffer, fetcher->buffer + dropped, scanner->end - dropped);
    fetcher->dropped += dropped;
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

/* Drops the mutex meanwhile. */
static size_t call_host(Fetcher *fetcher, char *room, size_t capacity) {
    const PealOptions *options = &fetcher->run->options;
    size_t count = 0;
    mutex_unlock(fetcher->mutex);
    if (options->read)
        count =
            options->read(options->context, room, capacity, latch_descriptor(&fetcher->abandon));
    mutex_lock(fetcher->mutex);
    return count;
}

static Outcome fetch_directly(Fetcher *fetcher) {
    Scanner *scanner = fetcher->scanner;
    size_t count =
        call_host(fetcher, fetcher->buffer + scanner->end, fetcher->capacity - scanner->end);
    scanner->end += count;
    scanner->ended = count == 0;
    /* A wait that was abandoned must not pass for the end of the input. */
    return fetcher->run->cancelled ? OUTCOME_BLOCKED : OUTCOME_DONE;
}

static void add_to_stock(Fetcher *fetcher) {
    Stock *stock = &fetcher->stock;
    size_t count = call_host(fetcher, stock->bytes + stock->end, STOCK_CAPACITY - stock->end);
    stock->end += count;
    stock->ended = count == 0;
    stock->is_wanted = count >= BULK;
    if (fetcher->starved)
        sched_inject(fetcher->run->sched, fetcher->starved);
    fetcher->starved = NULL;
}

static void keep_stock(void *argument) {
    Fetcher *fetcher = argument;
    Stock *stock = &fetcher->stock;
    mutex_lock(fetcher->mutex);
    while (!fetcher->closing) {
        if (stock->start == stock->end)
            stock->start = stock->end = 0;
        if (stock->is_wanted && STOCK_CAPACITY - stock->end >= BULK)
            add_to_stock(fetcher);
        else
            condvar_wait(&fetcher->wanted, fetcher->mutex);
    }
    mutex_unlock(fetcher->mutex);
}

static void take_from_stock(Fetcher *fetcher) {
    Scanner *scanner = fetcher->scanner;
    Stock *stock = &fetcher->stock;
    size_t room = fetcher->capacity - scanner->end, held = stock->end - stock->start;
    size_t count = held < room ? held : room;
    memcpy(fetcher->buffer + scanner->end, stock->bytes + stock->start, count);
    stock->start += count;
    scanner->end += count;
    scanner->ended = count == 0;
    if (stock->start == stock->end && stock->is_wanted)
        condvar_signal(&fetcher->wanted);
}

/* Starts the thread if it is needed. From then on it makes every call. */
static bool delegates(Fetcher *fetcher, const Process *process) {
    const Run *run = fetcher->run;
    if (fetcher->has_thread || run->options.seeded || (process_is_main(process) && !run->stepping))
        return fetcher->has_thread;
    if (!fetcher->stock.bytes)
        fetcher->stock.bytes = malloc(STOCK_CAPACITY);
    return fetcher->has_thread =
               fetcher->stock.bytes && thread_start(&fetcher->thread, keep_stock, fetcher);
}

Outcome fetcher_fetch(Fetcher *fetcher, Process *process) {
    Stock *stock = &fetcher->stock;
    if (!make_room(fetcher))
        return FAULT_MEMORY;
    if (!delegates(fetcher, process))
        return fetch_directly(fetcher);
    if (stock->start < stock->end || stock->ended) {
        take_from_stock(fetcher);
        return OUTCOME_DONE;
    }
    sched_expect(fetcher->run->sched);
    fetcher->starved = &process->waiter.task;
    stock->is_wanted = true;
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
