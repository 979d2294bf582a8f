#include "runtime/io/output.h"

#include <stdlib.h>
#include <string.h>

enum { FLUSH_AFTER = 50 * MILLISECOND, LONGEST_NUMBER = 20, WRITE_COST = 32, BYTES_PER_COST = 32 };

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

static void append(Run *run, const char *bytes, size_t length) {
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

/* Returns where its digits start. They end at `end`. */
static char *spell_number(char *end, int64_t number) {
    uint64_t magnitude = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do
        *--end = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (number < 0)
        *--end = '-';
    return end;
}

static void append_pieces(Core *core, Process *process, const Instruction *write,
                          const Slot *frame) {
    const Program *bytecode = core->run->bytecode;
    const int32_t *value = list_members(bytecode, write->c);
    for (int32_t i = 0; i < write->e; i++) {
        const Piece *piece = &bytecode->pieces[write->b + i];
        char digits[LONGEST_NUMBER];
        const char *start = digits, *end = digits + 1;
        sched_charge(core->sync.worker, piece->length / BYTES_PER_COST);
        if (piece->kind == PIECE_TEXT) {
            start = piece->text;
            end = start + piece->length;
        } else if (piece->type->kind != TYPE_CHAR) {
            end = digits + sizeof digits;
            start = spell_number(digits + sizeof digits, frame[*value++].value);
        } else {
            digits[0] = (char)frame[*value++].value;
        }
        ANNOUNCE(&core->sync, OUTPUT, &process->waiter, start, .value = end - start);
        append(core->run, start, (size_t)(end - start));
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
    sched_charge_meeting(worker, WRITE_COST);
    append_pieces(core, process, write, frame);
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
