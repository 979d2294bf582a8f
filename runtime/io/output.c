#include "runtime/io/output.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/io/spelling.h"

enum { FLUSH_AFTER = 50 * MILLISECOND, WRITE_COST = 32, REPEATED_AT_ONCE = 1024 };

Output *output_new(void) {
    Output *output = malloc(sizeof *output);
    if (!output)
        return NULL;
    memset(output, 0, offsetof(Output, buffer));
    mutex_init(&output->mutex);
    return output;
}

void output_free(Output *output) {
    if (output)
        mutex_destroy(&output->mutex);
    free(output);
}

static void deliver(Run *run) {
    Output *output = run->output;
    if (output->length && !output->failed && run->options.write &&
        !run->options.write(run->options.context, output->buffer, output->length)) {
        output->failed = true;
        sched_stop(run->sched);
    }
    output->length = 0;
}

static void append_in_parts(Run *run, const char *bytes, size_t length) {
    Output *output = run->output;
    while (length > 0) {
        if (output->length == OUTPUT_BUFFER_BYTES)
            deliver(run);
        size_t room = OUTPUT_BUFFER_BYTES - output->length;
        size_t part = length < room ? length : room;
        memcpy(output->buffer + output->length, bytes, part);
        output->length += part;
        bytes += part;
        length -= part;
    }
}

static inline void print(Core *core, Process *process, const char *bytes, size_t length) {
    Output *output = core->run->output;
    ANNOUNCE(&core->sync, OUTPUT, &process->waiter, bytes, .value = (int64_t)length);
    if (unlikely(length > OUTPUT_BUFFER_BYTES - output->length)) {
        append_in_parts(core->run, bytes, length);
        return;
    }
    char *end = output->buffer + output->length;
    output->length += length;
    if (length == 1)
        *end = *bytes;
    else
        memcpy(end, bytes, length);
}

static void print_repeated(Core *core, Process *process, char byte, size_t count) {
    char bytes[REPEATED_AT_ONCE];
    memset(bytes, byte, count < sizeof bytes ? count : sizeof bytes);
    for (; count > sizeof bytes; count -= sizeof bytes)
        print(core, process, bytes, sizeof bytes);
    print(core, process, bytes, count);
}

static void print_pieces(Core *core, Process *process, const Instruction *write,
                         const Slot *frame) {
    char digits[LONGEST_FIXED];
    for (Speller speller = speller_of(core->run->bytecode, write, frame); speller.left;) {
        Spelling it = speller_next(&speller, digits);
        sched_charge(core->sync.worker, it.cost + (int64_t)(spelling_length(&it) / BYTES_PER_COST));
        if (unlikely(it.spaces))
            print_repeated(core, process, ' ', it.spaces);
        if (likely(it.length))
            print(core, process, it.bytes, it.length);
        if (unlikely(it.zeros))
            print_repeated(core, process, '0', it.zeros);
    }
}

static void flush_on_time(Worker *worker, Timer *timer) {
    Output *output = container_of(timer, Output, flush_timer);
    mutex_lock(&output->mutex);
    output->flush_is_timed = false;
    deliver(core_of(worker)->run);
    mutex_unlock(&output->mutex);
}

static void flush_soon(Output *output, Worker *worker) {
    output->flush_timer = (Timer){.fire = flush_on_time, .may_block = true};
    if (!timer_arm(&worker->timers, &output->flush_timer, sched_now(worker) + FLUSH_AFTER))
        flush_on_time(worker, &output->flush_timer);
}

void output_write(Core *core, Process *process, const Instruction *write, const Slot *frame) {
    Run *run = core->run;
    Worker *worker = core->sync.worker;
    Output *output = run->output;
    mutex_lock(&output->mutex);
    sched_meet(worker, core->run->output);
    sched_charge(worker, WRITE_COST);
    print_pieces(core, process, write, frame);
    if (run->options.flush == PEAL_FLUSH_EACH_WRITE)
        deliver(run);
    bool needs_timer = run->options.flush == PEAL_FLUSH_SOON && !output->flush_is_timed;
    output->flush_is_timed |= needs_timer;
    mutex_unlock(&output->mutex);
    if (needs_timer)
        flush_soon(output, worker);
}

void output_flush(Run *run) {
    mutex_lock(&run->output->mutex);
    deliver(run);
    mutex_unlock(&run->output->mutex);
}
