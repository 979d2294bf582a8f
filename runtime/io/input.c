/* Whose turn it is to read.
 *
 * A process is the *reader* from the first item of a statement to the last, and others queue behind
 * it. That is settled under the mutex, an instruction at a time. But most input is read by one
 * process, which would spend longer on the mutex than on the bytes. So after a long streak, its
 * worker takes the input on *lease*:
 *
 *   - A lease is granted and ended under the mutex, and only granted if nobody is queued. It lasts
 *     at most until the worker's time slice ends, or the worker idles or stops. So it does not
 *     matter what the process that earned it goes on to do.
 *   - Meanwhile the scanner, `reader` and `open_statements` belong to that worker, the tenant, and
 *     any of its processes uses them with no lock (input_try). For anything else, such as waiting
 *     for bytes or for the reader, it first ends the lease.
 *   - A process on another worker touches none of them. It queues, and clears `welcome`. The
 *     tenant's next input_try sees that, and the lease is ended, which serves the queue. Until then
 *     native code may go on taking the bytes that are there.
 *   - The exception is the reader itself, which may have moved in the middle of its statement. It
 *     ends the lease itself, since the tenant can do nothing while somebody else is the reader. It
 *     clears `welcome` before it releases `reader`, and the tenant loads them in the other order,
 *     so the tenant cannot find the input both free and still its own. */
#include "runtime/io/input.h"

#include <stdlib.h>

#include "runtime/io/output.h"

/* So many instructions under the mutex take about as long as a lease can hold up another worker. */
enum { LONG_STREAK = 1024 };

Input *input_new(Run *run) {
    Input *input = calloc(1, sizeof *input);
    if (!input)
        return NULL;
    mutex_init(&input->mutex);
    input->scanner = scanner_for(run->bytecode);
    if (fetcher_init(&input->fetcher, run, &input->mutex, &input->scanner))
        return input;
    input_free(input);
    return NULL;
}

void input_free(Input *input) {
    if (!input)
        return;
    fetcher_free(&input->fetcher);
    mutex_destroy(&input->mutex);
    free(input);
}

void input_supply(Input *input, const char *bytes, size_t length) {
    if (length)
        input->scanner.bytes = bytes;
    input->scanner.end = length;
    input->scanner.ended = true;
}

static Process *reader_of(const Input *input) {
    return atomic_load_explicit(&input->reader, memory_order_acquire); /* set_reader */
}

static void set_reader(Input *input, Process *process) {
    atomic_store_explicit(&input->reader, process, memory_order_release);
}

static void set_welcome(Input *input, Core *core) {
    atomic_store_explicit(&input->welcome, core, memory_order_relaxed);
}

/* After an instruction is done. Returns whether any statement is still open. */
static bool count_statements(Input *input, const Instruction *read) {
    input->open_statements += !!(read->e & READ_FIRST) - !!(read->e & READ_LAST);
    return input->open_statements > 0;
}

bool input_try(Core *core, Process *process, const Instruction *read, Slot *frame) {
    Input *input = core->run->input;
    const Process *reader = reader_of(input);
    DELICATE();
    if (atomic_load_explicit(&input->welcome, memory_order_relaxed) != core ||
        (reader && reader != process) || input->scanner.skip != SKIP_NOTHING)
        return false;
    size_t start = input->scanner.start;
    if (unlikely(scan(&input->scanner, read, frame) != OUTCOME_DONE)) {
        input->scanner.start = start;
        return false;
    }
    set_reader(input, count_statements(input, read) ? process : NULL);
    return true;
}

/* From here to input_read, the caller holds the mutex. */

static void pass_on(Core *core, Input *input) {
    Task *next = batch_pop(&input->queued);
    input->open_statements = 0;
    set_reader(input, next ? process_of_task(next) : NULL);
    if (next)
        sched_wake(core->sync.worker, next);
}

static void end_lease(Core *core, Input *input) {
    input->tenant = NULL;
    set_welcome(input, NULL);
    if (!reader_of(input))
        pass_on(core, input);
}

static void offer_lease(Core *core, Input *input, const Process *process) {
    input->streak = input->last_reader == process ? input->streak + 1 : 0;
    input->last_reader = process;
    if (input->streak < UP_TO(LONG_STREAK) || !batch_is_empty(input->queued) || core->run->stepping)
        return;
    input->tenant = core;
    set_welcome(input, core);
    sched_defer(core->sync.worker);
}

/* Makes the process the reader, or else queues it. */
static bool take_turn(Core *core, Input *input, Process *process) {
    if (input->tenant && (input->tenant == core || reader_of(input) == process))
        end_lease(core, input);
    if (input->tenant || (reader_of(input) && reader_of(input) != process)) {
        batch_push(&input->queued, &process->waiter.task);
        set_welcome(input, NULL);
        return false;
    }
    set_reader(input, process);
    return true;
}

static Outcome scan_or_wait(Run *run, Process *process, const Instruction *read, Slot *frame) {
    for (;;) {
        Outcome outcome = scan(&run->input->scanner, read, frame);
        if (outcome != OUTCOME_BLOCKED)
            return outcome;
        output_flush(run); /* the prompt */
        outcome = fetcher_fetch(&run->input->fetcher, process);
        if (outcome != OUTCOME_DONE)
            return outcome;
    }
}

Outcome input_read(Core *core, Process *process, const Instruction *read, Slot *frame) {
    Input *input = core->run->input;
    Outcome outcome = OUTCOME_BLOCKED;
    mutex_lock(&input->mutex);
    if (take_turn(core, input, process))
        outcome = scan_or_wait(core->run, process, read, frame);
    if (outcome == OUTCOME_DONE) {
        if (!count_statements(input, read))
            pass_on(core, input);
        offer_lease(core, input, process);
    }
    mutex_unlock(&input->mutex);
    return outcome;
}

void input_catch_up(Core *core) {
    Input *input = core->run->input;
    mutex_lock(&input->mutex);
    if (input->tenant == core)
        end_lease(core, input);
    mutex_unlock(&input->mutex);
}

/* Nobody else can make a running process the reader, or take that from it. */
void input_give_up(Core *core, const Process *process) {
    Input *input = core->run->input;
    if (reader_of(input) != process)
        return;
    mutex_lock(&input->mutex);
    end_lease(core, input);
    pass_on(core, input);
    mutex_unlock(&input->mutex);
}

/* The workers have stopped, so there is no lease. */
void input_reset(Input *input, const Process *survivor) {
    mutex_lock(&input->mutex);
    if (reader_of(input) != survivor) {
        set_reader(input, NULL);
        input->open_statements = 0;
    }
    input->queued = (Batch){NULL};
    input->fetcher.starved = NULL;
    mutex_unlock(&input->mutex);
}

void input_abandon(Input *input) {
    latch_set(&input->fetcher.abandon);
}

void input_close(Input *input) {
    fetcher_close(&input->fetcher);
}
