#include "runtime/output.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/run.h"

enum { FLUSH_AFTER = 50 * MILLISECOND, LONGEST_NUMBER = 20, WRITE_COST = 32, BYTES_PER_COST = 32 };

bool output_init(Output *output) {
    pthread_mutex_init(&output->mutex, NULL);
    output->buffer = malloc(OUTPUT_BUFFER_BYTES);
    return output->buffer != NULL;
}

void output_free(Output *output) {
    pthread_mutex_destroy(&output->mutex);
    free(output->buffer);
}

static void deliver(Run *run) {
    Output *output = &run->output;
    if (output->length && !output->failed && run->options.write &&
        !run->options.write(run->options.context, output->buffer, output->length)) {
        output->failed = true;
        sched_stop(run->sched);
    }
    output->length = 0;
}

static void append(Run *run, const char *bytes, size_t length) {
    Output *output = &run->output;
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

static void append_number(Run *run, int64_t number) {
    char text[LONGEST_NUMBER];
    char *start = text + sizeof text;
    uint64_t magnitude = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do
        *--start = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (number < 0)
        *--start = '-';
    append(run, start, (size_t)(text + sizeof text - start));
}

static void append_pieces(Run *run, Worker *worker, const Instruction *write, const Slot *frame) {
    const int32_t *value = list_members(run->bytecode, write->c);
    for (int32_t i = 0; i < write->e; i++) {
        const Piece *piece = &run->bytecode->pieces[write->b + i];
        sched_charge(worker, piece->length / BYTES_PER_COST);
        if (piece->kind == PIECE_TEXT)
            append(run, piece->text, (size_t)piece->length);
        else if (piece->kind == PIECE_NUMBER)
            append_number(run, frame[*value++].value);
        else
            append(run, &(char){(char)frame[*value++].value}, 1);
    }
}

static void flush_on_time(Worker *worker, Timer *timer) {
    Output *output = container_of(timer, Output, flush_timer);
    pthread_mutex_lock(&output->mutex);
    output->flush_is_timed = false;
    deliver(core_of(worker)->run);
    pthread_mutex_unlock(&output->mutex);
}

static void flush_soon(Output *output, Worker *worker) {
    output->flush_timer = (Timer){.fire = flush_on_time, .may_block = true};
    if (!timer_arm(&worker->timers, &output->flush_timer, sched_now(worker) + FLUSH_AFTER))
        flush_on_time(worker, &output->flush_timer);
}

void output_write(Run *run, Worker *worker, const Instruction *write, const Slot *frame) {
    Output *output = &run->output;
    pthread_mutex_lock(&output->mutex);
    sched_charge_meeting(worker, WRITE_COST);
    append_pieces(run, worker, write, frame);
    if (run->options.flush == PEAL_FLUSH_EACH_WRITE)
        deliver(run);
    bool needs_timer = run->options.flush == PEAL_FLUSH_SOON && !output->flush_is_timed;
    output->flush_is_timed |= needs_timer;
    pthread_mutex_unlock(&output->mutex);
    if (needs_timer)
        flush_soon(output, worker);
}

void output_flush(Run *run) {
    pthread_mutex_lock(&run->output.mutex);
    deliver(run);
    pthread_mutex_unlock(&run->output.mutex);
}
