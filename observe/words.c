#include "stress/trace/words.h"

#include <inttypes.h>

#include "runtime/describe.h"
#include "runtime/operations.h"
#include "stress/decode.h"
#include "sync/exclusivity.h"

enum { LONGEST_OUTPUT_SHOWN = 120 };

/* How the words go on after the verb. */
typedef enum { NOTHING, VARIABLE, MONITOR, CONDITION, ENTRY, NUMBER, OUTPUT } Object;

static const struct {
    const char *verb;
    Object object;
} phrases[OP_COUNT] = {
    [OP_WAIT] = {"waits on ", VARIABLE},
    [OP_SIGNAL] = {"signals ", VARIABLE},
    [OP_ENTER] = {"asks for ", MONITOR},
    [OP_LEAVE] = {"leaves ", MONITOR},
    [OP_QWAIT] = {"waits on ", CONDITION},
    [OP_QSIGNAL] = {"signals ", CONDITION},
    [OP_QSIGNAL_ALL] = {"signals all on ", CONDITION},
    [OP_AWAIT] = {"awaits in ", MONITOR},
    [OP_AWAIT_AGAIN] = {"awaits again in ", MONITOR},
    [OP_SAVE] = {"saves variables of ", MONITOR},
    [OP_SAVE_OTHERS] = {"saves the variables of outer monitors", NOTHING},
    [OP_RESTORE] = {"restores what it saved in ", MONITOR},
    [OP_CALL_ENTRY] = {"calls ", ENTRY},
    [OP_TRY_ENTRY] = {"tries to call ", ENTRY},
    [OP_SELECT] = {"looks for a caller", NOTHING},
    [OP_REPLY] = {"ends the rendezvous", NOTHING},
    [OP_EVENT_SYNC] = {"syncs on ", VARIABLE},
    [OP_EVENT_ARRIVE] = {"arrives at ", VARIABLE},
    [OP_EVENT_AWAIT] = {"awaits ", VARIABLE},
    [OP_EVENT_RESIGN] = {"resigns from ", VARIABLE},
    [OP_COEND] = {"starts its processes", NOTHING},
    [OP_END] = {"finishes", NOTHING},
    [OP_STOP_ALL] = {"stops concurrency", NOTHING},
    [OP_GIVE_WAY] = {"gives way", NOTHING},
    [OP_ACTIVE] = {"reads activeinsystem", NOTHING},
    [OP_READY] = {"reads readyinsystem", NOTHING},
    [OP_DELAY] = {"delays for ", NUMBER},
    [OP_SUSPEND] = {"suspends itself", NOTHING},
    [OP_RESUME] = {"makes ready process ", NUMBER},
    [OP_TRANSFER] = {"transfers to process ", NUMBER},
    [OP_READ_NUMBER] = {"reads a number", NOTHING},
    [OP_READ_BYTE] = {"reads a byte", NOTHING},
    [OP_READ_LINE] = {"reads to the end of the line", NOTHING},
    [OP_WRITE] = {"prints ", OUTPUT},
    [OP_HALT] = {"halts", NOTHING},
    [OP_RANDOM] = {"draws a random number", NOTHING},
    [OP_CLOCK] = {"reads the clock", NOTHING},
    [OP_ASSERT] = {"tests an assertion", NOTHING},
};

void words_for_entry(FILE *out, const Program *bytecode, int32_t entry) {
    const EntryInfo *info = &bytecode->entries[entry];
    fprintf(out, "%s.%s", bytecode->synchronisers[info->synchroniser].name, info->name);
}

static void put_visibly(FILE *out, unsigned char byte) {
    if (byte == '\n')
        fputs("\\n", out);
    else
        fprintf(out, byte < ' ' ? "\\x%02x" : "%c", byte);
}

static void put_output(FILE *out, const Program *bytecode, const Process *process) {
    const Instruction *write = process->pc;
    const int32_t *values = list_members(bytecode, write->c);
    fputc('\'', out);
    for (int32_t i = 0; i < write->e && ftell(out) < LONGEST_OUTPUT_SHOWN; i++) {
        const Piece *piece = &bytecode->pieces[write->b + i];
        if (piece->kind == PIECE_NUMBER)
            fprintf(out, "%" PRId64, process->frame[*values++].value);
        else if (piece->kind == PIECE_BYTE)
            put_visibly(out, (unsigned char)process->frame[*values++].value);
        else
            for (int32_t j = 0; j < piece->length && ftell(out) < LONGEST_OUTPUT_SHOWN; j++)
                put_visibly(out, (unsigned char)piece->text[j]);
    }
    fputs(ftell(out) < LONGEST_OUTPUT_SHOWN ? "'" : "...", out);
}

static void put_object(FILE *out, const Run *run, const Process *process, Object object) {
    const Instruction *at = process->pc;
    switch (object) {
    case VARIABLE:
        describe_address(out, run, process, process->frame[at->a].reference);
        break;
    case MONITOR:
        fputs(run->bytecode->monitors[at->b].name, out);
        break;
    case CONDITION:
        describe_condition(out, run->bytecode, at->c);
        if (at->d != ABSENT)
            fprintf(out, "[%" PRId64 "]", process->frame[at->d].value);
        break;
    case ENTRY:
        words_for_entry(out, run->bytecode, at->b);
        break;
    case NUMBER:
        fprintf(out, "%" PRId64, process->frame[at->a].value);
        break;
    case OUTPUT:
        put_output(out, run->bytecode, process);
        break;
    case NOTHING:
        break;
    }
}

static RecordKind put_access(FILE *out, const Run *run, const Process *process) {
    const Slot *place = decode_address(run, process);
    bool writes = decode_is_write(process->pc->op);
    fputs(writes ? "writes " : "reads ", out);
    if (place) {
        describe_address(out, run, process, place);
        fprintf(out, " %s %" PRId64, writes ? ":=" : "=",
                (writes ? &process->frame[process->pc->a] : place)->value);
    } else {
        fputs("outside an array", out);
    }
    return writes ? RECORD_WRITE : RECORD_READ;
}

RecordKind words_for_step(FILE *out, const Run *run, const Process *process) {
    Opcode op = process->pc->op;
    if (is_shared_access(process->pc))
        return put_access(out, run, process);
    if (!phrases[op].verb) {
        fputs("computes", out);
        return RECORD_COMPUTE;
    }
    fputs(phrases[op].verb, out);
    put_object(out, run, process, phrases[op].object);
    return RECORD_SYNC;
}

static void put_released(FILE *out, const MonitorInfo *monitors, const Waiter *waiter) {
    const char *lead = "waits to get back ";
    FOR_EACH_RELEASED (hold, waiter) {
        fprintf(out, "%s%s", lead, monitors[hold->monitor].name);
        lead = " and ";
    }
}

/* Where describe_wait names other processes, it would soon be out of date. */
void words_for_wait(FILE *out, const Run *run, const Process *process) {
    const MonitorInfo *monitors = run->bytecode->monitors;
    const Instruction *at = process_place(process);
    switch (process->waiter.state) {
    case WAIT_ENTRY_QUEUE:
        fprintf(out, "waits to enter %s", monitors[at->b].name);
        break;
    case WAIT_RETURNING:
        put_released(out, monitors, &process->waiter);
        break;
    case WAIT_AWAIT:
        fprintf(out, "waits at an await in %s", monitors[at->b].name);
        break;
    case WAIT_EVENT:
        fputs("waits on event ", out);
        describe_address(out, run, process, event_at(process));
        break;
    case WAIT_COEND:
        fputs("waits at coend", out);
        break;
    default:
        describe_wait(out, run, process);
    }
}
