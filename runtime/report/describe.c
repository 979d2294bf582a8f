#include "runtime/report/describe.h"

#include "runtime/core/operation.h"
#include "runtime/core/owner.h"
#include "runtime/report/value.h"

void describe_routine(FILE *out, const Program *bytecode, const Routine *routine) {
    if (routine->kind == ROUTINE_MAIN)
        fputs("the main program", out);
    else if (routine->kind == ROUTINE_MONITOR_BODY)
        fprintf(out, "the body of %s", bytecode->monitors[routine->monitor].name);
    else if (routine->monitor != ABSENT)
        fprintf(out, "%s.%s", bytecode->monitors[routine->monitor].name, routine->name);
    else
        fputs(routine->name, out);
}

void describe_variable(FILE *out, const Program *bytecode, const Variable *variable) {
    if (variable->monitor != ABSENT)
        fprintf(out, "%s.", bytecode->monitors[variable->monitor].name);
    fputs(variable->name, out);
}

void describe_part_of(FILE *out, const Program *bytecode, const Variable *variable,
                      const Part *part) {
    bool is_length = part->number == PART_LENGTH;
    fputs(is_length ? "length(" : "", out);
    describe_variable(out, bytecode, variable);
    describe_path(out, is_length ? part->whole : part);
    fputs(is_length ? ")" : "", out);
}

/* A part of a variable that is to be named: the one of that height that holds the address. */
typedef struct {
    FILE *out;
    const Program *bytecode;
    const Variable *variable;
    const void *address;
    int32_t height;
} Target;

/* Returns the part, less the way to it. */
static Part descend_and_name(const Target *target, const Part *whole) {
    bool is_above = whole->type && whole->type->height > target->height &&
                    part_goes_deeper(whole, target->address);
    if (is_above && part_bytes(whole) > 0) {
        Part part = part_in(whole, part_number_at(whole, target->address));
        return descend_and_name(target, &part);
    }
    describe_part_of(target->out, target->bytecode, target->variable, whole);
    fputs(is_above ? "[...]" : "", target->out); /* empty rows all have one address */
    return (Part){whole->type, whole->start, .bounds = whole->bounds};
}

static Part name_part(FILE *out, const Run *run, const Process *process, const void *address,
                      int32_t height) {
    Location at = locate_nearby(run, process, address);
    if (at.variable && *at.variable->name)
        return descend_and_name(&(Target){out, run->bytecode, at.variable, address, height},
                                &at.whole);
    bool is_literal = INDEX_IN(run->bytecode->literals, run->bytecode->literal_bytes, address) >= 0;
    fputs(at.frame.slots || is_literal ? "(a value)" : "a variable of another process", out);
    return (Part){.type = NULL};
}

void describe_address(FILE *out, const Run *run, const Process *process, const void *address) {
    name_part(out, run, process, address, 0);
}

void describe_reference(FILE *out, const Run *run, const Process *process, const void *address,
                        const Type *type) {
    name_part(out, run, process, address, type->height);
}

/* An empty one may lie just past its array, and so in another. */
static void describe_slice(FILE *out, const Run *run, const Process *process, const Type *type,
                           const Slot *descriptor) {
    Part slice = part_at(type, descriptor);
    if (part_bytes(&slice) == 0) {
        fputs("[]", out);
        return;
    }
    Part array = name_part(out, run, process, slice.start, type->height);
    if (!array.type || part_count(&array) == part_count(&slice))
        return;
    int64_t first = part_low(&array) + part_number_at(&array, slice.start);
    fputc('[', out);
    describe_pair(out, array.type->index, first, "..", first + (part_count(&slice) - 1));
    fputc(']', out);
}

void describe_argument(FILE *out, const Run *run, const Process *process, const Variable *parameter,
                       const Slot *slots) {
    if (parameter->kind == VARIABLE_REFERENCE) {
        describe_reference(out, run, process, slots->reference, parameter->type);
    } else if (parameter->kind == VARIABLE_DESCRIPTOR) {
        describe_slice(out, run, process, parameter->type, slots);
    } else {
        Part value = part_at(parameter->type,
                             parameter->kind == VARIABLE_ARGUMENT ? slots->reference : slots);
        describe_part(out, &value, DETAIL_IN_NAME);
    }
}

void describe_process(FILE *out, const Run *run, const Process *process) {
    const Routine *routine = process_routine(run, process);
    const Slot *frame = process_first_frame(run->program, process);
    bool listed = false;
    describe_routine(out, run->bytecode, routine);
    const Type *array =
        routine->synchroniser == ABSENT
            ? NULL
            : run->bytecode->variables[run->bytecode->synchronisers[routine->synchroniser].variable]
                  .type;
    bool has_index = array && type_is_array(array);
    if (has_index)
        describe_subscript(out, array, frame[HEADER_SLOTS].value);
    for (int32_t i = has_index; i < routine->parameter_count; i++) {
        const Variable *parameter = &run->bytecode->variables[routine->first_variable + i];
        if (parameter->kind == VARIABLE_LINK)
            continue;
        fputs(listed ? ", " : "(", out);
        listed = true;
        describe_argument(out, run, process, parameter, &frame[parameter->slot]);
    }
    fputs(listed ? ")" : "", out);
}
