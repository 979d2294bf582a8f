/* The report of a run-time error. An instruction that faults has changed nothing, so the values at
 * fault are still in its operands, and no engine need say more than which fault it was. */
#include <inttypes.h>
#include <string.h>

#include "runtime/report/assertion.h"
#include "runtime/report/bad_input.h"
#include "runtime/report/range.h"
#include "runtime/report/report.h"
#include "runtime/report/subscript.h"
#include "runtime/report/value.h"
#include "runtime/report/waits.h"
#include "sync/objects.h"

enum { CALLS_SHOWN = 12 };

static const char *const phrases[] = {
    [FAULT_DIVISION] = "division by zero",
    [FAULT_SUBSCRIPT] = "subscript out of range",
    [FAULT_STRING] = "string too long",
    [FAULT_NO_CASE] = "no case",
    [FAULT_STACK] = "stack overflow",
    [FAULT_NO_DATA] = "no more data",
    [FAULT_INVALID_DATA] = "invalid data",
    [FAULT_WAIT_PRIORITY] = "priority < 0",
    [FAULT_PROCESS_PRIORITY] = "priority out of range",
    [FAULT_NO_GUARD] = "no valid select guard",
    [FAULT_NO_CONCURRENCY] = "concurrency not in operation",
    [FAULT_LONE_SEMAPHORE] = "semaphore with no concurrent processes",
    [FAULT_ASSERTION] = "assertion failed",
    [FAULT_PROCESSES] = "too many processes",
};

static void explain_arithmetic(FILE *out, const Run *run, const Process *process) {
    static const char *const symbols[OP_COUNT] = {
        [OP_ADD] = "+",      [OP_ADD_K] = "+",      [OP_SUBTRACT] = "-", [OP_SUBTRACT_K] = "-",
        [OP_MULTIPLY] = "*", [OP_MULTIPLY_K] = "*", [OP_DIVIDE] = "/",   [OP_MODULO] = "mod"};
    const Instruction *at = process->pc;
    const Slot *frame = process->frame;
    if (at->op == OP_SIGNAL) {
        fputs(": semaphore ", out);
        describe_address(out, run, process, frame[at->a].reference);
        fprintf(out, " is %" PRId64 " already", INT64_MAX);
    } else if (at->op == OP_FETCH_ADD) {
        fputs(": fetchadd(", out);
        describe_address(out, run, process, frame[at->b].reference);
        fprintf(out, ", %" PRId64 "), when it is %" PRId64, frame[at->c].value,
                frame[at->b].reference->value);
    } else if (at->op == OP_NEGATE || at->op == OP_ABS) {
        fprintf(out, ": %s(%" PRId64 ")", at->op == OP_ABS ? "abs" : "-", frame[at->b].value);
    } else if (at->op == OP_DIVIDE_REAL) {
        fputs(": ", out);
        describe_pair(out, &type_real, frame[at->b].value, " / ", frame[at->c].value);
    } else {
        int64_t right = opcode_info[at->op].roles[2] == ROLE_IN ? frame[at->c].value : at->k;
        fprintf(out, right < 0 ? ": %" PRId64 " %s (%" PRId64 ")" : ": %" PRId64 " %s %" PRId64,
                frame[at->b].value, symbols[at->op], right);
    }
}

static void explain(FILE *out, const Run *run, const Process *process, Outcome fault) {
    const Instruction *at = process->pc;
    switch (fault) {
    case FAULT_OVERFLOW:
    case FAULT_DIVISION:
        explain_arithmetic(out, run, process);
        break;
    case FAULT_SUBSCRIPT:
        explain_subscript(out, run, process);
        break;
    case FAULT_RANGE:
        explain_range(out, run, process);
        break;
    case FAULT_STRING:
        explain_long_string(out, run, process);
        break;
    case FAULT_NO_CASE:
        fputs(": there is no arm for ", out);
        describe_scalar(out, site_of(run->bytecode, at)->type, process->frame[at->a].value);
        fputs(", and no else", out);
        break;
    case FAULT_ASSERTION:
        explain_assertion(out, run->bytecode, process);
        break;
    case FAULT_NO_DATA:
        explain_no_data(out, run);
        break;
    case FAULT_INVALID_DATA:
        explain_invalid_data(out, run, at);
        break;
    case FAULT_WAIT_PRIORITY:
        fprintf(out, ": %" PRId64, process->frame[at->a].value);
        break;
    case FAULT_PROCESS_PRIORITY:
        fprintf(out, ": %" PRId64 " is not from 1 to %d", process->frame[at->d].value,
                MAX_PROCESS_PRIORITY);
        break;
    case FAULT_STACK:
        fprintf(out, ": no room for another call of %s", run->bytecode->routines[at->b].name);
        break;
    case FAULT_NO_GUARD:
        fputs(run->bytecode->selects[at->b].has_channels
                  ? ": every guard is false or its channel closed, and there is no else"
                  : ": every guard is false, and there is no else",
              out);
        break;
    case FAULT_NO_CONCURRENCY:
        fputs(": only a process that a cobegin has started can call an entry", out);
        break;
    case FAULT_PROCESSES:
        fprintf(out, ": the limit is %" PRId64 " at once (--max-processes)", run->processes.limit);
        break;
    case FAULT_MEMORY:
        explain_memory(out, run, process);
        break;
    default:
        if (fault < (Outcome)SYNC_RESULTS)
            describe_sync_fault(out, run, process, (SyncResult)fault);
    }
}

/* Calls that repeat at one position share a line. */
static void list_calls(FILE *out, const Run *run, const Process *process) {
    size_t lines = 0;
    size_t hidden = 0;
    for (Frame frame = frame_innermost(run, process), next; frame.slots; frame = next) {
        size_t repeats = 1;
        for (next = frame_caller(run, frame); next.slots && next.at == frame.at; repeats++)
            next = frame_caller(run, next);
        if (frame.routine->kind == ROUTINE_LAUNCHER)
            continue;
        if (lines >= CALLS_SHOWN && next.slots && next.routine->kind != ROUTINE_LAUNCHER) {
            hidden += repeats;
            continue;
        }
        if (hidden)
            fprintf(out, "    ... %zu more calls\n", hidden);
        fputs(lines++ ? "    called from " : "    in ", out);
        describe_routine(out, run->bytecode, frame.routine);
        fputs(" at ", out);
        describe_position(out, run, frame.at);
        fprintf(out, repeats > 1 ? " (%zu times)\n" : "\n", repeats);
    }
}

const char *fault_phrase(Outcome fault) {
    return fault < (Outcome)SYNC_RESULTS ? sync_fault_phrase((SyncResult)fault) : phrases[fault];
}

void report_fault(Run *run, const Process *process, Outcome fault) {
    size_t length;
    run->phrase = fault_phrase(fault);
    FILE *out = open_memstream(&run->message, &length);
    if (!out)
        return;
    describe_heading(out, run, process->pc, "run-time error");
    fputs(run->phrase, out);
    explain(out, run, process, fault);
    fputc('\n', out);
    describe_excerpt(out, run, process->pc);
    if (!process_is_main(process)) {
        fputs("  in process ", out);
        describe_process(out, run, process);
        fputc('\n', out);
    }
    list_calls(out, run, process);
    fclose(out);
}
