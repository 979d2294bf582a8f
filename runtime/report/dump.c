/* stackdump and $M+. */
#include <inttypes.h>
#include <stdlib.h>

#include "runtime/core/operation.h"
#include "runtime/report/describe.h"
#include "runtime/report/report.h"

enum { ELEMENTS_SHOWN = 100, FRAMES_SHOWN = 50 };

static void dump_array(FILE *out, const Variable *array, const Slot *elements) {
    int32_t count = type_count(array->type);
    fprintf(out, "[%" PRId64 ":%" PRId64 "] =", array->type->low, array->type->low + (count - 1));
    for (int32_t i = 0; i < count && i < ELEMENTS_SHOWN; i++)
        fprintf(out, " %" PRId64, elements[i * array->type->stride / SLOT_BYTES].value);
    if (count > ELEMENTS_SHOWN)
        fprintf(out, " and %" PRId32 " more", count - ELEMENTS_SHOWN);
}

static bool receives(const Program *bytecode, const Instruction *receive, int32_t slot) {
    for (int32_t i = 0; i < list_length(bytecode, receive->c); i++)
        if (list_members(bytecode, receive->c)[i] == slot)
            return true;
    return false;
}

/* The formals of an accept hold nothing, or a stale reference, outside it. */
static bool is_in_scope(const Variable *variable, const Program *bytecode, Frame frame) {
    const Instruction *code = bytecode->code;
    for (int32_t i = frame.routine->entry; i < frame.routine->end; i++) {
        if (code[i].op != OP_RECEIVE || !receives(bytecode, &code[i], variable->slot))
            continue;
        const Instruction *reply = &code[i];
        while (reply->op != OP_REPLY)
            reply++;
        return &code[i] < frame.at && frame.at <= reply;
    }
    return true;
}

static void dump_variable(FILE *out, const Run *run, const Process *process,
                          const Variable *variable, const Slot *slot) {
    fputs("    ", out);
    if (variable->monitor != ABSENT)
        fprintf(out, "%s.", run->bytecode->monitors[variable->monitor].name);
    fputs(variable->name, out);
    if (variable->kind == VARIABLE_VALUE && type_is_scalar(variable->type)) {
        fprintf(out, " = %" PRId64, slot->value);
    } else if (variable_is_data(variable)) {
        dump_array(out, variable, slot);
    } else if (variable_object_kind(variable)) {
        variable_object_kind(variable)->describe_object(out, slot);
    } else {
        if (variable->type != &type_event)
            fprintf(out, " = %" PRId64, slot->reference->value);
        fputs(" (", out);
        describe_address(out, run, process, slot->reference);
        fputc(')', out);
    }
    fputc('\n', out);
}

static void dump_frame(FILE *out, const Run *run, const Process *process, Frame frame) {
    fputs("  ", out);
    describe_routine(out, run->bytecode, frame.routine);
    fputs(" at ", out);
    describe_position(out, run, frame.at);
    fputc('\n', out);
    for (int32_t i = 0; i < frame.routine->variable_count; i++) {
        const Variable *variable = &run->bytecode->variables[frame.routine->first_variable + i];
        if (variable->kind != VARIABLE_LINK && is_in_scope(variable, run->bytecode, frame))
            dump_variable(out, run, process, variable, &frame.slots[variable->slot]);
    }
}

/* The main program's frame always comes last, since it holds the globals. */
static void dump_stack(FILE *out, const Run *run, const Process *process) {
    size_t frames = 0;
    fputs("stackdump of ", out);
    describe_process(out, run, process);
    fputc('\n', out);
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
