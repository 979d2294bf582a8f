#include "observe/words.h"

#include <inttypes.h>

#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "runtime/report/describe.h"
#include "runtime/report/value.h"
#include "sync/channel.h"

enum { LONGEST_OUTPUT_SHOWN = 120 };

static void add_message(FILE *out, const Step *step, const void *channel, const void *message) {
    const Type *type = scalar_type_at(step->run, step->process, channel)->message;
    if (!type)
        fputs("a message", out);
    else if (type_is_scalar(type))
        describe_scalar(out, type, *(const int64_t *)message);
    else
        describe_value(out, type, message);
}

static void add_receipt(FILE *out, const Step *step, const void *channel, const void *message) {
    fputs(" (", out);
    add_message(out, step, channel, message);
    fputc(')', out);
}

static void add_operation(FILE *out, const Step *step, const Operation *operation) {
    for (const char *at = operation->verb->words; *at; at++) {
        if (*at != '%')
            fputc(*at, out);
        else if (*++at == 'v')
            describe_scalar(out, access_type(step->run, step->at), operation->value);
        else if (*at == 'm')
            add_message(out, step, operation->object, operation->message);
        else if (*at == 's')
            fputs(operation->value == 1 ? "" : "es", out);
        else if (operation->object)
            describe_address(out, step->run, step->process, operation->object);
        else
            fputs("an element that is not there", out);
    }
    if (channel_is_found_spent(operation))
        fputs(", which is closed", out);
    else if (operation->verb == &verb_receive && operation->message)
        add_receipt(out, step, operation->object, operation->message);
}

/* Only now is it known what a receive gets, or what a select does. */
static void add_transfer(FILE *out, const Step *step, const Action *action) {
    const Verb *verb = action->kind == ACTION_SEND ? &verb_send : &verb_receive;
    if (step->operation.verb != verb) {
        fputs(", and ", out);
        add_operation(
            out, step,
            &(Operation){verb, .object = (void *)action->object, .message = action->message});
    } else if (verb == &verb_receive) {
        add_receipt(out, step, action->object, action->message);
    }
}

static void add_output(FILE *out, const unsigned char *bytes, int64_t length) {
    for (int64_t i = 0; i < length && ftell(out) < LONGEST_OUTPUT_SHOWN; i++) {
        if (bytes[i] == '\n')
            fputs("\\n", out);
        else
            fprintf(out, bytes[i] < ' ' || bytes[i] == 0x7F ? "\\x%02x" : "%c", bytes[i]);
    }
}

/* A print closes its own quotation, since nothing tells of its end. */
static void add_to_atomic(FILE *out, const Step *step, const Action *action) {
    if (ftell(out) >= LONGEST_OUTPUT_SHOWN) {
        fputs(action->kind == ACTION_STEPPED ? "..." : "", out);
    } else if (action->kind == ACTION_PART && step->operation.verb) {
        fputs(step->part == 1 ? ": " : ", ", out);
        add_operation(out, step, &step->operation);
        fputs(step->operation.verb == &verb_print ? "'" : "", out);
    } else if (action->kind == ACTION_DRAW) {
        fprintf(out, " (%" PRId64 ")", action->value);
    } else if (action->kind == ACTION_OUTPUT && fseek(out, -1, SEEK_CUR) == 0) {
        add_output(out, action->object, action->value);
        fputc('\'', out);
    }
}

void words_add(FILE *out, const Step *step, const Action *action) {
    bool prints = step->operation.verb == &verb_print;
    if (step->part)
        add_to_atomic(out, step, action);
    else if (action->kind == ACTION_STEP && step->operation.verb)
        add_operation(out, step, &step->operation);
    else if (action->kind == ACTION_DRAW)
        fprintf(out, " (%" PRId64 ")", action->value);
    else if (action->message && action->process == &step->process->waiter)
        add_transfer(out, step, action);
    else if (action->kind == ACTION_OUTPUT)
        add_output(out, action->object, action->value);
    else if (action->kind == ACTION_STEPPED && prints)
        fputs(ftell(out) < LONGEST_OUTPUT_SHOWN ? "'" : "...", out);
}

void words_for_process(FILE *out, const Run *run, const Process *process, uint32_t number) {
    describe_process(out, run, process);
    if (number)
        fprintf(out, " #%" PRIu32, number);
}
