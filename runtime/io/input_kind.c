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

uint64_t input_mark(const Input *input) {
    const Scanner *scanner = &input->scanner;
    uint64_t place =
        (input->fetcher.dropped + scanner->start) * (SKIP_LINE_FEED + 1) + scanner->skip;
    return 2 * place + (scanner->cr_ends_lines && scanner->closed_last_line);
}

/* For any process that counts as ready. */
static void describe_wait(Namer *namer, const Operation *wait) {
    const Input *input = input_of(namer->sync);
    const Process *reader = input->reader;
    if (reader == process_of(wait->self)) {
        fputs("is reading", namer->out);
    } else if (input_has_queued(input, wait->self)) {
        fputs("waits for the input, held by ", namer->out);
        namer->process(namer, &reader->waiter);
    } else {
        fputs("is ready", namer->out);
    }
}

/* For an input that is all there from the start (input_supply), so that a state need only say how
 * much is read. */
static void code(Coder *coder) {
    Codec *codec = coder->codec;
    Input *input = input_of(coder->context->sync);
    Scanner *scanner = &input->scanner;
    scanner->start = code_number(codec, scanner->start);
    scanner->skip = code_number(codec, scanner->skip);
    if (scanner->cr_ends_lines)
        scanner->closed_last_line = code_number(codec, scanner->closed_last_line);
    const Process *old = input->reader;
    Waiter *reader = code_waiter(coder, old ? &old->waiter : NULL);
    atomic_store_explicit(&input->reader, reader ? process_of(reader) : NULL, memory_order_relaxed);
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
