#include "stress/narrate.h"

#include <inttypes.h>

#include "runtime/cobegin.h"
#include "runtime/describe.h"
#include "runtime/operations.h"
#include "stress/decode.h"

static const char *const verbs[OP_COUNT] = {
    [OP_END] = "ends",
    [OP_STOP_ALL] = "stops all processes",
    [OP_GIVE_WAY] = "gives way",
    [OP_ACTIVE] = "reads activeinsystem",
    [OP_READY] = "reads readyinsystem",
    [OP_RANDOM] = "draws a random number",
    [OP_CLOCK] = "reads the clock",
    [OP_DELAY] = "delays",
    [OP_SUSPEND] = "suspends itself",
    [OP_RESUME] = "makes a process ready",
    [OP_TRANSFER] = "transfers",
    [OP_ENTER] = "calls monitor ",
    [OP_LEAVE] = "leaves monitor ",
    [OP_QWAIT] = "waits on ",
    [OP_QSIGNAL] = "signals ",
    [OP_QSIGNAL_ALL] = "signals all on ",
    [OP_AWAIT] = "awaits in ",
    [OP_AWAIT_AGAIN] = "awaits again in ",
    [OP_SAVE] = "saves a variable of ",
    [OP_RESTORE] = "restores what it saved in ",
    [OP_CALL_ENTRY] = "calls ",
    [OP_TRY_ENTRY] = "tries to call ",
    [OP_SELECT] = "is ready to accept",
    [OP_REPLY] = "ends the rendezvous",
    [OP_EVENT_SYNC] = "syncs on ",
    [OP_EVENT_ARRIVE] = "arrives at ",
    [OP_EVENT_AWAIT] = "awaits ",
    [OP_EVENT_RESIGN] = "resigns from ",
    [OP_READ_NUMBER] = "reads a number from the input",
    [OP_READ_BYTE] = "reads a byte from the input",
    [OP_READ_LINE] = "skips a line of the input",
    [OP_WRITE] = "writes to the output",
    [OP_HALT] = "halts",
};

static void narrate_access(FILE *out, const Run *run, const Process *process, const Slot *address) {
    Opcode op = process->pc->op;
    bool writes = decode_is_write(op);
    fputs(writes            ? "writes "
          : op == OP_WAIT   ? "waits on "
          : op == OP_SIGNAL ? "signals "
                            : "reads ",
          out);
    describe_address(out, run, process, address);
    if (writes)
        fprintf(out, " := %" PRId64, process->frame[process->pc->a].value);
    else
        fprintf(out, " (%" PRId64 ")", address->value);
}

static void narrate_object(FILE *out, const Run *run, const Process *process) {
    const Program *bytecode = run->bytecode;
    const Instruction *at = process->pc;
    OperandRole role = opcode_info[at->op].roles[1];
    if (at->op == OP_QWAIT || at->op == OP_QSIGNAL || at->op == OP_QSIGNAL_ALL) {
        const ConditionInfo *info = describe_condition(out, bytecode, at->c);
        if (info->is_array)
            fprintf(out, "[%" PRId64 "]",
                    at->d == ABSENT ? info->low + (at->c - info->first)
                                    : process->frame[at->d].value);
    } else if (role == ROLE_MONITOR) {
        fputs(bytecode->monitors[at->b].name, out);
    } else if (role == ROLE_ENTRY) {
        const EntryInfo *entry = &bytecode->entries[at->b];
        fprintf(out, "%s.%s", bytecode->synchronisers[entry->synchroniser].name, entry->name);
    } else if (at->op >= OP_EVENT_SYNC && at->op <= OP_EVENT_RESIGN) {
        describe_address(out, run, process, event_at(process));
    }
}

static bool has_timed_out(const Program *bytecode, const Process *process) {
    const Instruction *at = process->pc;
    if (at->op == OP_JUMP_REFUSED)
        return ((const TimedCall *)&process->frame[at->e])->refused;
    if (at->op != OP_DISPATCH)
        return false;
    const Selection *selection = selection_of(&bytecode->selects[at->b], process->frame);
    return selection->timed && selection->choice == selection->on_timeout;
}

void narrate_deed(FILE *out, const Run *run, const Process *process) {
    const Slot *address = decode_address(run, process);
    if (address) {
        narrate_access(out, run, process, address);
    } else if (process->pc->op == OP_COEND) {
        uint32_t size = process->cobegin->team.size;
        fprintf(out, "starts %" PRIu32 " process%s", size, size == 1 ? "" : "es");
    } else if (has_timed_out(run->bytecode, process)) {
        fputs("times out", out);
    } else if (verbs[process->pc->op]) {
        fputs(verbs[process->pc->op], out);
        narrate_object(out, run, process);
    }
}

void narrate_name(FILE *out, const Run *run, const Process *process, uint32_t number) {
    describe_process(out, run, process);
    if (number)
        fprintf(out, " #%" PRIu32, number);
}
