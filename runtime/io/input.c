/* On threads, the host's callback runs on a thread of its own, the fetcher, so that waiting for
 * input holds up no worker. Under a seed it runs in the step that needs it. Either way a process
 * that waits for input counts as ready, so the census does not depend on how the input arrives. */
#include "runtime/io/input.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/io/output.h"

enum { BUFFER_BYTES = 64 << 10 };

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

Input *input_new(bool needed) {
    Input *input = calloc(1, sizeof *input);
    if (!input)
        return NULL;
    mutex_init(&input->mutex);
    condvar_init(&input->wanted);
    input->buffer = needed ? malloc(BUFFER_BYTES) : NULL;
    if (!needed || (input->buffer && latch_open(&input->abandon)))
        return input;
    input_free(input);
    return NULL;
}

void input_free(Input *input) {
    if (!input)
        return;
    latch_close(&input->abandon);
    free(input->buffer);
    condvar_destroy(&input->wanted);
    mutex_destroy(&input->mutex);
    free(input);
}

/* Each scanner returns OUTCOME_BLOCKED if it must see more, and can then be called again. */

static Outcome skip_byte_order_mark(Input *input) {
    size_t whole = strlen(BYTE_ORDER_MARK);
    size_t seen = input->end < whole ? input->end : whole;
    if (memcmp(input->buffer, BYTE_ORDER_MARK, seen) == 0) {
        if (seen < whole && !input->ended)
            return OUTCOME_BLOCKED;
        input->start = seen == whole ? whole : 0;
    }
    input->begun = true;
    return OUTCOME_DONE;
}

static Outcome scan_number(Input *input, int64_t *result) {
    const char *text = input->buffer;
    while (input->start < input->end && isspace((unsigned char)text[input->start]))
        input->start++;
    size_t at = input->start;
    if (at == input->end)
        return input->ended ? FAULT_NO_DATA : OUTCOME_BLOCKED;
    int sign = text[at] == '-' ? -1 : 1;
    at += text[at] == '-' || text[at] == '+';
    size_t first_digit = at;
    int64_t number = 0;
    for (; at < input->end && isdigit((unsigned char)text[at]); at++)
        if (__builtin_mul_overflow(number, 10, &number) ||
            __builtin_add_overflow(number, sign * (text[at] - '0'), &number))
            return FAULT_INVALID_DATA;
    if (at == input->end && !input->ended)
        return at - input->start < BUFFER_BYTES ? OUTCOME_BLOCKED : FAULT_INVALID_DATA;
    if (at == first_digit)
        return FAULT_INVALID_DATA;
    input->start = at;
    *result = number;
    return OUTCOME_DONE;
}

static Outcome scan_byte(Input *input, int64_t *result) {
    const char *next = input->buffer + input->start;
    size_t left = input->end - input->start;
    if (!input->ended && (left == 0 || (left == 1 && next[0] == '\r')))
        return OUTCOME_BLOCKED;
    if (left == 0)
        return FAULT_NO_DATA;
    bool crlf = left > 1 && next[0] == '\r' && next[1] == '\n';
    *result = crlf || next[0] == '\n' ? ' ' : (unsigned char)next[0];
    input->start += crlf ? 2 : 1;
    return OUTCOME_DONE;
}

static Outcome scan_line(Input *input) {
    const char *line_end = memchr(input->buffer + input->start, '\n', input->end - input->start);
    size_t next = line_end ? (size_t)(line_end + 1 - input->buffer) : input->end;
    for (; input->start < next; input->start++)
        input->passed_lone_cr |= input->buffer[input->start] == '\r' && input->start + 1 < next &&
                                 input->buffer[input->start + 1] != '\n';
    return line_end || input->ended ? OUTCOME_DONE : OUTCOME_BLOCKED;
}

static Outcome scan(Input *input, const Instruction *read, Slot *frame) {
    if (!input->begun && skip_byte_order_mark(input) == OUTCOME_BLOCKED)
        return OUTCOME_BLOCKED;
    if (read->op == OP_READ_LINE)
        return scan_line(input);
    return (read->op == OP_READ_BYTE ? scan_byte : scan_number)(input, &frame[read->a].value);
}

/* Called with the mutex, which it drops while it waits. Nothing else moves `end`. */
static void fetch(Run *run) {
    Input *input = run->input;
    memmove(input->buffer, input->buffer + input->start, input->end - input->start);
    input->end -= input->start;
    input->start = 0;
    mutex_unlock(&input->mutex);
    size_t count =
        run->options.read
            ? run->options.read(run->options.context, input->buffer + input->end,
                                BUFFER_BYTES - input->end, latch_descriptor(&input->abandon))
            : 0;
    mutex_lock(&input->mutex);
    input->end += count;
    input->ended = count == 0;
}

static void fetch_when_wanted(void *argument) {
    Run *run = argument;
    Input *input = run->input;
    mutex_lock(&input->mutex);
    while (!input->closing) {
        if (!input->starved) {
            condvar_wait(&input->wanted, &input->mutex);
            continue;
        }
        fetch(run);
        if (input->starved)
            sched_inject(run->sched, input->starved);
        input->starved = NULL;
    }
    mutex_unlock(&input->mutex);
}

static bool wait_for_fetcher(Run *run, Process *process) {
    Input *input = run->input;
    if (!input->has_fetcher && !run->options.seeded)
        input->has_fetcher = thread_start(&input->fetcher, fetch_when_wanted, run);
    if (!input->has_fetcher)
        return false;
    sched_expect(run->sched);
    input->starved = &process->waiter.task;
    condvar_signal(&input->wanted);
    return true;
}

static Outcome scan_or_wait(Run *run, Process *process, const Instruction *read, Slot *frame) {
    for (;;) {
        Outcome outcome = scan(run->input, read, frame);
        if (outcome != OUTCOME_BLOCKED)
            return outcome;
        output_flush(run); /* the prompt */
        if (wait_for_fetcher(run, process))
            return OUTCOME_BLOCKED;
        fetch(run);
    }
}

static void pass_on(Core *core, Input *input) {
    Task *next = batch_pop(&input->queued);
    input->reader = next ? process_of_task(next) : NULL;
    input->open_statements = 0;
    if (next)
        sched_wake(core->sync.worker, next);
}

Outcome input_read(Core *core, Process *process, const Instruction *read, Slot *frame) {
    Input *input = core->run->input;
    Outcome outcome = OUTCOME_BLOCKED;
    mutex_lock(&input->mutex);
    if (input->reader && input->reader != process) {
        batch_push(&input->queued, &process->waiter.task);
    } else {
        input->reader = process;
        outcome = scan_or_wait(core->run, process, read, frame);
    }
    if (outcome == OUTCOME_DONE) {
        input->open_statements += !!(read->e & READ_FIRST) - !!(read->e & READ_LAST);
        if (input->open_statements == 0)
            pass_on(core, input);
    }
    mutex_unlock(&input->mutex);
    return outcome;
}

bool input_try(Core *core, Process *process, const Instruction *read, Slot *frame) {
    Input *input = core->run->input;
    if (core->run->stepping)
        return false;
    mutex_lock(&input->mutex);
    bool is_free = (!input->reader || input->reader == process) && batch_is_empty(input->queued);
    size_t start = input->start;
    bool done = is_free && input->begun && scan(input, read, frame) == OUTCOME_DONE;
    if (done) {
        input->open_statements += !!(read->e & READ_FIRST) - !!(read->e & READ_LAST);
        input->reader = input->open_statements ? process : NULL;
    } else {
        input->start = start;
    }
    mutex_unlock(&input->mutex);
    return done;
}

void input_give_up(Core *core, const Process *process) {
    Input *input = core->run->input;
    mutex_lock(&input->mutex);
    if (input->reader == process)
        pass_on(core, input);
    mutex_unlock(&input->mutex);
}

void input_reset(Input *input, const Process *survivor) {
    mutex_lock(&input->mutex);
    if (input->reader != survivor) {
        input->reader = NULL;
        input->open_statements = 0;
    }
    input->queued = (Batch){NULL};
    input->starved = NULL;
    mutex_unlock(&input->mutex);
}

void input_abandon(Input *input) {
    latch_set(&input->abandon);
}

void input_close(Input *input) {
    if (!input->has_fetcher)
        return;
    mutex_lock(&input->mutex);
    input->closing = true;
    input->starved = NULL;
    condvar_signal(&input->wanted);
    mutex_unlock(&input->mutex);
    input_abandon(input);
    thread_join(&input->fetcher);
    input->has_fetcher = false;
}
