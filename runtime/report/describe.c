#include "runtime/describe.h"

#include <inttypes.h>
#include <string.h>

#include "runtime/cobegin.h"
#include "runtime/operations.h"
#include "runtime/owner.h"
#include "sync/exclusivity.h"

enum { LONGEST_SOURCE_SHOWN = 160, NAMES_SHOWN = 5 };

void describe_place(FILE *out, const Run *run, const Instruction *at) {
    fprintf(out, "%s:%" PRId32, run->bytecode->file_name, site_of(run->bytecode, at)->line);
}

void describe_heading(FILE *out, const Run *run, const Instruction *at, const char *label) {
    bool colour = run->options.colour;
    fputs(colour ? "\033[1m" : "", out);
    if (at)
        describe_place(out, run, at);
    else
        fputs(run->bytecode->file_name, out);
    fprintf(out, ": %s%s:%s ", colour ? "\033[31m" : "", label, colour ? "\033[0m" : "");
}

void describe_source(FILE *out, const Program *bytecode, int32_t line) {
    const char *text = bytecode->source;
    for (int32_t i = 1; i < line && *text; i++) {
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    text += strspn(text, " \t");
    size_t length = strcspn(text, "\n");
    size_t shown = length < LONGEST_SOURCE_SHOWN ? length : LONGEST_SOURCE_SHOWN;
    while (shown > 0 && (text[shown] & 0xC0) == 0x80) /* the middle of a character */
        shown--;
    fprintf(out, "%5" PRId32 " | %.*s%s\n", line, (int)shown, text, shown < length ? "..." : "");
}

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

void describe_process(FILE *out, const Run *run, const Process *process) {
    const Routine *routine = process_routine(run, process);
    const Slot *frame = process_first_frame(run->program, process);
    bool listed = false;
    describe_routine(out, run->bytecode, routine);
    for (int32_t i = 0; i < routine->parameter_count; i++) {
        const Variable *parameter = &run->bytecode->variables[routine->first_variable + i];
        if (parameter->kind == VARIABLE_LINK)
            continue;
        fputs(listed ? ", " : "(", out);
        listed = true;
        if (parameter->kind == VARIABLE_INTEGER)
            fprintf(out, "%" PRId64, frame[parameter->slot].value);
        else
            describe_address(out, run, process, frame[parameter->slot].reference);
    }
    fputs(listed ? ")" : "", out);
}

static bool describe_in_frame(FILE *out, const Program *bytecode, const Routine *routine,
                              const Slot *frame, const void *address) {
    uintptr_t slot = ((uintptr_t)address - (uintptr_t)frame) / sizeof(Slot);
    for (int32_t i = 0; slot < (uintptr_t)routine->frame_slots && i < routine->variable_count;
         i++) {
        const Variable *variable = &bytecode->variables[routine->first_variable + i];
        int64_t offset = (int64_t)slot - variable->slot;
        if (offset < 0 || offset >= variable->length)
            continue;
        if (variable->monitor != ABSENT)
            fprintf(out, "%s.", bytecode->monitors[variable->monitor].name);
        fputs(variable->name, out);
        if (variable->kind == VARIABLE_ARRAY)
            fprintf(out, "[%" PRId64 "]", variable->low + (offset >> variable->shift));
        return true;
    }
    return false;
}

bool describe_global(FILE *out, const Run *run, const void *address) {
    return describe_in_frame(out, run->bytecode, &run->bytecode->routines[MAIN_ROUTINE],
                             run->globals, address);
}

void describe_address(FILE *out, const Run *run, const Process *process, const void *address) {
    if (describe_global(out, run, address))
        return;
    const Process *owner = owner_nearby(process, address);
    Frame frame = owner ? frame_holding(run, owner, address) : (Frame){.slots = NULL};
    if (!frame.slots || !describe_in_frame(out, run->bytecode, frame.routine, frame.slots, address))
        fputs("a variable of another process", out);
}

const ConditionInfo *describe_condition(FILE *out, const Program *bytecode, int32_t number) {
    const ConditionInfo *info = bytecode->conditions;
    while (number >= info->first + info->count)
        info++;
    fprintf(out, "%s.%s", bytecode->monitors[info->monitor].name, info->name);
    return info;
}

static bool is_absent(const Process *process, const Event *event) {
    const Enrolment *enrolment = event_enrolment(&process->waiter, event);
    if (!enrolment || enrolment->borrowers > 0)
        return false;
    if (enrolment->state == ENROLMENT_ARRIVED)
        return enrolment->odd_round != event->odd_round;
    return process->waiter.state != WAIT_EVENT || event_at(process) != event;
}

size_t describe_absentees(FILE *out, const Run *run, const Event *event, const char *lead) {
    size_t count = 0;
    for (const Process *process = run->main; process; process = process_after(process)) {
        if (!is_absent(process, event) || ++count > NAMES_SHOWN)
            continue;
        fputs(count == 1 ? lead : ", ", out);
        describe_process(out, run, process);
    }
    if (count > NAMES_SHOWN)
        fprintf(out, " and %zu more", count - NAMES_SHOWN);
    return count;
}

static void describe_monitor(FILE *out, const Run *run, int32_t number) {
    const Exclusivity *exclusivity = run->sync.monitors[number].exclusivity;
    const Waiter *holder = exclusivity_holder(exclusivity);
    fprintf(out, "monitor %s", run->bytecode->monitors[number].name);
    if (holder || exclusivity->first_claim) {
        fputs(holder ? ", held by " : ", kept for ", out);
        describe_process(out, run, process_of(holder ? holder : exclusivity->first_claim));
    }
}

static void describe_returning(FILE *out, const Run *run, const Process *process) {
    const char *lead = "waits to get back ";
    FOR_EACH_RELEASED (hold, &process->waiter) {
        const Exclusivity *needed = hold_exclusivity(&run->sync, hold);
        if (needed->first_claim == &process->waiter && !exclusivity_holder(needed))
            continue;
        fputs(lead, out);
        describe_monitor(out, run, hold->monitor);
        lead = ", and ";
    }
}

static void describe_entry(FILE *out, const Program *bytecode, int32_t number) {
    const EntryInfo *entry = &bytecode->entries[number];
    fprintf(out, "%s.%s", bytecode->synchronisers[entry->synchroniser].name, entry->name);
}

static void describe_selection(FILE *out, const Program *bytecode, const Selection *selection) {
    fputs(selection->offer_count ? "waits for a call of " : "waits at a select", out);
    for (int32_t i = 0; i < selection->offer_count; i++) {
        fputs(i ? " or " : "", out);
        describe_entry(out, bytecode, selection->offers[i].entry);
    }
    if (selection->on_terminate != NO_ALTERNATIVE)
        fputs(", or to terminate", out);
}

static void describe_ready(FILE *out, const Run *run, const Process *process) {
    Opcode op = process->pc->op;
    const Process *reader = run->input.reader;
    if ((op != OP_READ_NUMBER && op != OP_READ_BYTE && op != OP_READ_LINE) || !reader) {
        fputs("is ready", out);
    } else if (reader == process) {
        fputs("is reading", out);
    } else {
        fputs("waits for the input, held by ", out);
        describe_process(out, run, reader);
    }
}

static void describe_condition_wait(FILE *out, const Run *run, const Process *process) {
    const Instruction *at = process_place(process);
    fputs("waits on condition ", out);
    describe_condition(out, run->bytecode, at->c);
    if (at->d != ABSENT)
        fprintf(out, "[%" PRId64 "]", process->frame[at->d].value);
}

static void describe_call(FILE *out, const Run *run, const Process *process) {
    fputs("waits for ", out);
    if (process->waiter.state == WAIT_CALL) {
        fputs("an accept of ", out);
    } else {
        describe_process(out, run, process_of(process->waiter.server));
        fputs(" to end its accept of ", out);
    }
    describe_entry(out, run->bytecode, process_place(process)->b);
}

void describe_wait(FILE *out, const Run *run, const Process *process) {
    const Instruction *at = process_place(process);
    switch ((WaitState)process->waiter.state) {
    case WAIT_SEMAPHORE:
        fputs("waits on semaphore ", out);
        describe_address(out, run, process, process->frame[at->a].reference);
        break;
    case WAIT_ENTRY_QUEUE:
        fputs("waits to enter ", out);
        describe_monitor(out, run, at->b);
        break;
    case WAIT_RETURNING:
        describe_returning(out, run, process);
        break;
    case WAIT_CONDITION:
        describe_condition_wait(out, run, process);
        break;
    case WAIT_AWAIT:
        fputs("waits at an await in ", out);
        describe_monitor(out, run, at->b);
        break;
    case WAIT_CALL:
    case WAIT_RENDEZVOUS:
        describe_call(out, run, process);
        break;
    case WAIT_SELECT:
        describe_selection(out, run->bytecode, process->waiter.selection);
        break;
    case WAIT_EVENT:
        fputs("waits on event ", out);
        describe_address(out, run, process, event_at(process));
        describe_absentees(out, run, event_at(process), "; not arrived: ");
        break;
    case WAIT_COEND:
        fprintf(out, "waits at coend for %u process%s", process->cobegin->team.unfinished,
                process->cobegin->team.unfinished == 1 ? "" : "es");
        break;
    case WAIT_DELAY:
        fputs("is in a delay", out);
        break;
    case WAIT_SUSPENDED:
        fputs("waits for makeready", out);
        break;
    default:
        describe_ready(out, run, process);
    }
}
