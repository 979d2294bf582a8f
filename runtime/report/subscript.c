#include "runtime/report/subscript.h"

#include <inttypes.h>

#include "runtime/core/operands.h"
#include "runtime/core/operation.h"
#include "runtime/report/describe.h"
#include "runtime/report/value.h"

/* What an instruction asked of an array or a string. */
typedef struct {
    const Type *type;
    const void *address; /* or NULL */
    int64_t low, count;
    int64_t first, last;
} Request;

static Request request_of(const Run *run, const Instruction *at, Slot *frame) {
    const Type *type = site_of(run->bytecode, at)->type;
    if (at->op == OP_SLICE) {
        const int32_t *in = list_members(run->bytecode, at->c);
        return (Request){type,
                         frame[at->e].bytes,
                         frame[in[2]].value,
                         frame[in[3]].value,
                         frame[in[0]].value,
                         frame[in[1]].value};
    }
    int64_t subscript = frame[at->d].value;
    if (at->op == OP_SUBSCRIPT)
        return (Request){type, at->e == ABSENT ? NULL : frame[at->e].bytes, frame[at->b].value,
                         frame[at->c].value, .first = subscript};
    return (Request){type, place_of(run, at, frame), at->k, at->e, .first = subscript};
}

/* The subscripts that led to a row, where there is no address to tell them. */
static void describe_unknown_path(FILE *out, const Type *whole, const Type *row) {
    fputs(whole->height > row->height ? "[...]" : "", out);
}

/* A condition, an entry, or a variable of a monitor that may have several instances. */
static bool is_named_by_path(const Program *bytecode, const Variable *root) {
    return root->routine == ABSENT &&
           (root->type->holds_object || bytecode->monitors[root->monitor].has_instances);
}

static void describe_array(FILE *out, const Run *run, const Process *process,
                           const Request *request) {
    const Program *bytecode = run->bytecode;
    int32_t number = site_of(bytecode, process->pc)->variable;
    const Variable *root = number == ABSENT ? NULL : &bytecode->variables[number];
    if (root && (!request->address || (root->type->height == request->type->height &&
                                       !is_named_by_path(bytecode, root)))) {
        fputs(root->name, out);
        describe_unknown_path(out, root->type, request->type);
    } else if (root) {
        describe_reference(out, run, process, request->address, request->type);
    } else {
        fputs("(a value)", out);
    }
}

void explain_subscript(FILE *out, const Run *run, const Process *process) {
    Request request = request_of(run, process->pc, process->frame);
    const Type *index = request.type->index;
    bool is_slice = process->pc->op == OP_SLICE;
    fputs(": ", out);
    describe_array(out, run, process, &request);
    fputc('[', out);
    if (is_slice)
        describe_pair(out, index, request.first, "..", request.last);
    else
        describe_scalar(out, index, request.first);
    if (request.type->kind == TYPE_STRING) {
        fprintf(out, "], but its length is %" PRId64, request.count);
    } else if (is_slice && is_less_than_empty(request.first, request.last)) {
        fputs("], but an empty slice ends only one before its start", out);
    } else {
        fputs("], but the bounds are ", out);
        describe_pair(out, index, request.low, ":", request.low + (request.count - 1));
    }
}
