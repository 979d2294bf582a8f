/* The table of operations for the input. */
#include "runtime/io/input.h"

static Input *input_of(const Sync *sync) {
    return container_of(sync, Run, sync)->input;
}

bool input_has_queued(const Input *input, const Waiter *waiter) {
    for (const Task *task = batch_first(input->queued); task;
         task = batch_after(input->queued, task))
        if (task == &waiter->task)
            return true;
    return false;
}

/* For any process that counts as ready. */
static void describe_wait(Namer *namer, const Operation *wait) {
    const Input *input = input_of(namer->sync);
    if (input->reader == process_of(wait->self)) {
        fputs("is reading", namer->out);
    } else if (input_has_queued(input, wait->self)) {
        fputs("waits for the input, held by ", namer->out);
        namer->process(namer, &input->reader->waiter);
    } else {
        fputs("is ready", namer->out);
    }
}

/* For an input that is all there from the start, so that a state need only say how much is read. */
static void code(Coder *coder) {
    Codec *codec = coder->codec;
    Input *input = input_of(coder->context->sync);
    input->start = code_number(codec, input->start);
    input->begun = code_number(codec, input->begun);
    Waiter *reader = code_waiter(coder, input->reader ? &input->reader->waiter : NULL);
    input->reader = reader ? process_of(reader) : NULL;
    input->open_statements = code_index(codec, input->open_statements);
    if (!codec->loading)
        save_batch(coder, input->queued);
    for (Waiter *waiter; (waiter = code_waiter(coder, NULL));)
        batch_push(&input->queued, &waiter->task);
}

static void reset(Sync *sync, Waiter *survivor) {
    input_reset(input_of(sync), process_of(survivor));
}

static bool commutes_at_end(Rivals *rivals, const Waiter *self) {
    return input_of(rivals->sync)->reader != process_of(self);
}

const SyncKind input_kind = {
    .describe_wait = describe_wait,
    .code = code,
    .reset = reset,
    .commutes_at_end = commutes_at_end,
};
