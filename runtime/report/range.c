#include "runtime/report/range.h"

#include <inttypes.h>

#include "runtime/core/extent.h"
#include "runtime/core/operands.h"
#include "runtime/report/describe.h"
#include "runtime/report/value.h"

enum { MEGABYTE = 1 << 20 };

static void explain_ordinal(FILE *out, const Program *bytecode, const Instruction *check,
                            int64_t value) {
    const Type *wanted = site_of(bytecode, check)->type;
    describe_scalar(out, wanted, value);
    if (wanted->low == INT64_MIN || wanted->high == INT64_MAX) {
        fputs(check->op == OP_NOT_BELOW ? " is below " : " is above ", out);
        describe_scalar(out, wanted, check->k);
    } else {
        fputs(" is not from ", out);
        describe_pair(out, wanted, wanted->low, " to ", wanted->high);
    }
    if (check->b != ABSENT)
        fprintf(out, "%.*s", bytecode->pieces[check->b].length, bytecode->pieces[check->b].text);
}

static void explain_function(FILE *out, const char *name, Slot argument, const char *complaint) {
    fprintf(out, "%s(", name);
    describe_scalar(out, &type_real, argument.value);
    fprintf(out, ") %s", complaint);
}

/* A[1:5, 0:9]. Returns what extent_measure does. */
static Outcome describe_extent(FILE *out, const Program *bytecode, const Process *process,
                               size_t *bytes) {
    const Variable *variable = &bytecode->variables[site_of(bytecode, process->pc)->variable];
    Slot bounds[list_length(bytecode, process->pc->c)];
    list_gather(bytecode, process->pc->c, process->frame, bounds);
    const Slot *pair = bounds;
    fputs(*variable->name ? variable->name : "a string", out);
    for (const Type *type = variable->type; type->kind == TYPE_OPEN_ARRAY;
         type = type->element, pair += 2) {
        fputs(pair == bounds ? "[" : ", ", out);
        describe_pair(out, type->index, pair[0].value, ":", pair[1].value);
    }
    fputc(']', out);
    return extent_measure(variable->type, bounds, bytes);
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
        describe_extent(out, run->bytecode, process, &(size_t){0});
        fputs(", but an empty array ends only one before its start", out);
        break;
    case OP_SIGNAL:
        fputs("binarysem ", out);
        describe_address(out, run, process, frame[at->a].reference);
        fputs(" is 1 already", out);
        break;
    default:
        explain_ordinal(out, run->bytecode, at, frame[at->a].value);
    }
}

void explain_memory(FILE *out, const Run *run, const Process *process) {
    size_t bytes;
    fputs(": ", out);
    if (process->pc->op == OP_ALLOCATE) {
        if (describe_extent(out, run->bytecode, process, &bytes) != OUTCOME_DONE) {
            fprintf(out, " is too large: a value has at most %" PRId64 " MB",
                    LARGEST_EXTENT / MEGABYTE);
            return;
        }
        fprintf(out, bytes < MEGABYTE ? " needs %zu bytes, but " : " needs %zu MB, but ",
                bytes < MEGABYTE ? bytes : bytes / MEGABYTE);
    }
    fprintf(out, "the machine has no more, or the run is at its limit of %" PRId64 " MB (--memory)",
            run->memory.limit / MEGABYTE);
}
