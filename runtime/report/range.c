#include "runtime/report/range.h"

#include <inttypes.h>

#include "runtime/core/extent.h"
#include "runtime/core/operands.h"
#include "runtime/core/owner.h"
#include "runtime/io/text.h"
#include "runtime/report/describe.h"
#include "runtime/report/value.h"

enum { MEGABYTE = 1 << 20 };

static bool is_in_variable(const Run *run, const Process *process, const void *address) {
    const Variable *variable = locate_nearby(run, process, address).variable;
    return variable && *variable->name;
}

/* Where a value that is being checked would go, or NULL. Only its checks come before the
 * instruction that puts it there, so the registers of that one are live. */
static const void *destination_of(const Run *run, const Instruction *check, Slot *frame) {
    const Instruction *put = check + 1 + (check[1].op == OP_NOT_ABOVE);
    if (put->op == OP_MOVE && put->b == check->a)
        return &frame[put->a];
    if (!is_store(put) || put->a != check->a)
        return NULL;
    uint64_t offset = put->d == ABSENT ? 0 : subscript_offset(put, frame);
    if (put->d != ABSENT && offset >= (uint64_t)put->e)
        return NULL;
    return place_of(run, put, frame) + offset * put->stride;
}

static void describe_limits(FILE *out, const Instruction *check, const Type *wanted) {
    if (wanted->low == INT64_MIN || wanted->high == INT64_MAX) {
        fputs(check->op == OP_NOT_BELOW ? " is below " : " is above ", out);
        describe_scalar(out, wanted, check->k);
    } else {
        fputs(" is not from ", out);
        describe_pair(out, wanted, wanted->low, " to ", wanted->high);
    }
}

/* A note is a clause to follow the limits, after a comma, or else it takes their place. */
static void explain_ordinal(FILE *out, const Run *run, const Process *process) {
    const Instruction *check = process->pc;
    const Type *wanted = site_of(run->bytecode, check)->type;
    const Piece *note = check->b == ABSENT ? NULL : &run->bytecode->pieces[check->b];
    const void *destination = destination_of(run, check, process->frame);
    describe_scalar(out, wanted, process->frame[check->a].value);
    if (!note || *note->text == ',')
        describe_limits(out, check, wanted);
    if (note) {
        fprintf(out, "%.*s", note->length, note->text);
    } else if (destination && is_in_variable(run, process, destination)) {
        fputs(", as ", out);
        describe_address(out, run, process, destination);
        fputs(" must be", out);
    }
}

static void explain_function(FILE *out, const char *name, Slot argument, const char *complaint) {
    fprintf(out, "%s(", name);
    describe_scalar(out, &type_real, argument.value);
    fprintf(out, ") %s", complaint);
}

/* A[1:5, 0:9] */
static void describe_extent(FILE *out, const Program *bytecode, const Process *process) {
    const Variable *variable = &bytecode->variables[site_of(bytecode, process->pc)->variable];
    const int32_t *pair = list_members(bytecode, process->pc->c);
    if (!*variable->name) {
        fputs("a string", out);
        return;
    }
    fputs(variable->name, out);
    for (const Type *type = variable->type; type->kind == TYPE_OPEN_ARRAY;
         type = type->element, pair += 2) {
        fputs(type == variable->type ? "[" : ", ", out);
        describe_pair(out, type->index, process->frame[pair[0]].value, ":",
                      process->frame[pair[1]].value);
    }
    fputc(']', out);
}

static Outcome measure_extent(const Program *bytecode, const Process *process, size_t *bytes) {
    Slot bounds[list_length(bytecode, process->pc->c)];
    list_gather(bytecode, process->pc->c, process->frame, bounds);
    return extent_measure(bytecode->variables[site_of(bytecode, process->pc)->variable].type,
                          bounds, bytes);
}

void explain_range(FILE *out, const Run *run, const Process *process) {
    const Instruction *at = process->pc;
    const Slot *frame = process->frame;
    fputs(": ", out);
    switch (at->op) {
    case OP_TRUNC:
    case OP_ROUND:
        explain_function(out, at->op == OP_TRUNC ? "trunc" : "round", frame[at->b],
                         "does not fit in an integer");
        break;
    case OP_SQRT:
        explain_function(out, "sqrt", frame[at->b], "needs an argument of at least 0");
        break;
    case OP_LN:
        explain_function(out, "ln", frame[at->b], "needs an argument above 0");
        break;
    case OP_SAME_SIZE:
        fprintf(out, "the arrays have different numbers of elements, %" PRId64 " and %" PRId64,
                frame[at->a].value, frame[at->b].value);
        break;
    case OP_ALLOCATE:
        describe_extent(out, run->bytecode, process);
        fputs(", but an empty array ends only one before its start", out);
        break;
    case OP_SIGNAL:
        fputs("binarysem ", out);
        describe_address(out, run, process, frame[at->a].reference);
        fputs(" is 1 already", out);
        break;
    default:
        explain_ordinal(out, run, process);
    }
}

void explain_long_string(FILE *out, const Run *run, const Process *process) {
    const Instruction *at = process->pc;
    const void *destination = process->frame[at->d == ABSENT ? at->a : at->d].reference;
    fprintf(out, ": %" PRId64 " bytes do not fit in ",
            text_length(run->bytecode, at, process->frame));
    if (is_in_variable(run, process, destination)) {
        describe_reference(out, run, process, destination, site_of(run->bytecode, at)->type);
        fputs(", ", out);
    }
    fprintf(out, "a string[%" PRId64 "]", at->k);
}

static void describe_need(FILE *out, size_t bytes) {
    fprintf(out, bytes < MEGABYTE ? " needs %zu bytes, but " : " needs %zu MB, but ",
            bytes < MEGABYTE ? bytes : bytes / MEGABYTE);
}

/* A small one is only the last straw. */
static void blame_large_frame(FILE *out, const Program *bytecode, const Routine *routine) {
    size_t bytes = (size_t)routine->frame_slots * sizeof(Slot);
    if (bytes < MEGABYTE)
        return;
    describe_routine(out, bytecode, routine);
    describe_need(out, bytes);
}

void explain_memory(FILE *out, const Run *run, const Process *process) {
    const Instruction *at = process->pc;
    size_t bytes;
    fputs(": ", out);
    if (at->op == OP_CALL || at->op == OP_LAUNCH) {
        blame_large_frame(out, run->bytecode, &run->bytecode->routines[at->b]);
    } else if (at->op == OP_ALLOCATE) {
        describe_extent(out, run->bytecode, process);
        if (measure_extent(run->bytecode, process, &bytes) != OUTCOME_DONE) {
            fprintf(out, " is too large: a value has at most %" PRId64 " MB",
                    LARGEST_EXTENT / MEGABYTE);
            return;
        }
        describe_need(out, bytes);
    }
    fprintf(out, "the machine has no more, or the run is at its limit of %" PRId64 " MB (--memory)",
            run->memory.limit / MEGABYTE);
}
