#include "compare/lap.h"

#include <string.h>

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t give_input(void *context, char *buffer, size_t capacity, int abandon) {
    (void)abandon;
    Text *unread = &((Lap *)context)->unread;
    size_t length = least(capacity, unread->length);
    if (length > 0) {
        memcpy(buffer, unread->bytes, length);
        *unread = (Text){unread->bytes + length, unread->length - length};
    }
    return length;
}

static void end_line(Lap *lap) {
    uint64_t line = XXH64_digest(&lap->line);
    lap->output.hash = XXH64(&line, sizeof line, lap->output.hash);
    lap->output.unordered_hash += line;
    XXH64_reset(&lap->line, 0);
}

static bool take_output(void *context, const char *bytes, size_t length) {
    Lap *lap = context;
    size_t kept = least(length, KEPT_OUTPUT - lap->output.length);
    memcpy(lap->output.start + lap->output.length, bytes, kept);
    lap->output.length += kept;

    const char *end = bytes + length;
    for (const char *stop; (stop = memchr(bytes, '\n', (size_t)(end - bytes))); bytes = stop + 1) {
        XXH64_update(&lap->line, bytes, (size_t)(stop - bytes));
        end_line(lap);
    }
    XXH64_update(&lap->line, bytes, (size_t)(end - bytes));
    return true;
}

bool lap_prepare(Lap *lap, const PealProgram *program, PealOptions options, Text input) {
    *lap = (Lap){.unread = input};
    XXH64_reset(&lap->line, 0);
    options.flush = PEAL_FLUSH_WHEN_FULL;
    options.context = lap;
    options.read = give_input;
    options.write = take_output;
    lap->run = peal_run_new(program, &options);
    return lap->run != NULL;
}

void lap_finish(Lap *lap) {
    end_line(lap);
}
