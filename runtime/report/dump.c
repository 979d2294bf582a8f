/* stackdump and $M+. */
#include <inttypes.h>
#include <stdlib.h>

#include "runtime/core/extent.h"
#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "runtime/report/describe.h"
#include "runtime/report/report.h"
#include "runtime/report/value.h"
#include "sync/hold.h"

enum { FRAMES_SHOWN = 50 };

static void dump_array(FILE *out, const Part *array) {
    int64_t count = part_count(array), shown = 0;
    fputc('[', out);
    describe_pair(out, array->type->index, part_low(array), ":", part_low(array) + (count - 1));
    fputs("] =", out);
    for (int detail = DETAIL_IN_DUMP; shown < count && detail > 0; shown++) {
        Part element = part_in(array, shown);
        fputc(' ', out);
        detail = describe_part(out, &element, detail);
    }
    if (shown < count)
        fprintf(out, " and %" PRId64 " more", count - shown);
}

static void dump_value(FILE *out, const Type *type, const Slot *address) {
    Part value = part_at(type, address);
    if (type_is_array(type)) {
        dump_array(out, &value);
    } else if (type->kind != TYPE_EVENT) {
        fputs(" = ", out);
        describe_part(out, &value, DETAIL_IN_DUMP);
    }
}

static void dump_monitor(FILE *out, const Variable *variable, const Slot *slots) {
    for (int32_t i = 0; i < variable->type->field_count; i++) {
        const Field *field = &variable->type->fields[i];
        if (field->type->holds_object)
            continue;
        fprintf(out, "    %s.%s", variable->name, field->name);
        dump_value(out, field->type, slots + field->slot);
        fputc('\n', out);
    }
}

static void dump_variable(FILE *out, const Run *run, const Process *process,
                          const Variable *variable, const Slot *slots) {
    if (variable->kind == VARIABLE_VALUE && variable->type->kind == TYPE_MONITOR) {
        dump_monitor(out, variable, slots);
        return;
    }
    fputs("    ", out);
    describe_variable(out, run->bytecode, variable);
    if (variable_object_kind(variable))
        variable_object_kind(variable)->describe_object(out, slots);
    else
        dump_value(out, variable->type,
                   variable->kind == VARIABLE_REFERENCE ? slots->reference : slots);
    if (variable->kind != VARIABLE_VALUE && !variable_has_extent(run->bytecode, variable)) {
        fputs(" (", out);
        describe_argument(out, run, process, variable, slots);
        fputc(')', out);
    }
    fputc('\n', out);
}

/* An array has no extent yet while its bounds, or earlier ones, are being worked out. */
static bool is_shown(const Run *run, const Process *process, Frame frame,
                     const Variable *variable) {
    if (!*variable->name || variable->kind == VARIABLE_LINK ||
        variable->kind == VARIABLE_ARGUMENT ||
        type_innermost(variable->type)->kind == TYPE_SYNCHRONISER)
        return false;
    if (variable_has_extent(run->bytecode, variable))
        return extent_of_variable(run->program, process, frame.slots, variable);
    return code_range_has(variable->scope, (int32_t)(frame.at - run->bytecode->code));
}

static void dump_frame(FILE *out, const Run *run, const Process *process, Frame frame) {
    fputs("  ", out);
    describe_routine(out, run->bytecode, frame.routine);
    fputs(" at ", out);
    describe_position(out, run, frame.at);
    fputc('\n', out);
    for (int32_t i = 0; i < frame.routine->variable_count; i++) {
        const Variable *variable = &run->bytecode->variables[frame.routine->first_variable + i];
        if (is_shown(run, process, frame, variable))
            dump_variable(out, run, process, variable, &frame.slots[variable->slot]);
    }
}

/* A routine's name does not tell which instance it works on, and that may lie in another's frame.
 */
static void dump_instances(FILE *out, const Run *run, const Process *process) {
    const Hold *hold = process->waiter.holds;
    for (int shown = 0; hold && shown < FRAMES_SHOWN; hold = hold->outer, shown++) {
        Location at = locate_nearby(run, process, hold->monitor);
        if (!at.whole.type ||
            (at.frame.slots == run->globals && at.whole.type->kind == TYPE_MONITOR))
            continue;
        fputs("  in monitor ", out);
        describe_address(out, run, process, hold->monitor);
        dump_value(out, part_scalar_type(&at.whole, hold->monitor), (const Slot *)hold->monitor);
        fputc('\n', out);
    }
}

/* The main program's frame always comes last, since it holds the globals. */
static void dump_stack(FILE *out, const Run *run, const Process *process) {
    size_t frames = 0;
    fputs("stackdump of ", out);
    describe_process(out, run, process);
    fputc('\n', out);
    dump_instances(out, run, process);
    for (Frame frame = frame_innermost(run, process); frame.slots; frame = frame_caller(run, frame))
        if (frame.slots != run->globals && frame.routine->kind != ROUTINE_LAUNCHER &&
            frames++ < FRAMES_SHOWN)
            dump_frame(out, run, process, frame);
    if (frames > FRAMES_SHOWN)
        fprintf(out, "  ... %zu more calls\n", frames - FRAMES_SHOWN);
    Frame main = frame_innermost(run, run->main);
    while (main.slots != run->globals)
        main = frame_caller(run, main);
    dump_frame(out, run, run->main, main);
}

void report_dump(Run *run, const Process *process) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = run->options.log ? open_memstream(&text, &length) : NULL;
    if (!out)
        return;
    if (process->pc->op == OP_DUMP_STACK) {
        dump_stack(out, run, process);
    } else {
        fputs("processes after the write at ", out);
        describe_position(out, run, process->pc);
        fputc('\n', out);
        describe_processes(out, run);
    }
    if (fclose(out) == 0)
        run->options.log(run->options.context, text, length);
    free(text);
}
