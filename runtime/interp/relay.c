#include "runtime/interp/relay.h"

#include "runtime/interp/talk.h"
#include "runtime/native/engine.h"
#include "sync/event.h"

static inline Outcome relay_select(Core *core, Process *process, const Instruction *is,
                                   Slot *frame) {
    const Run *run = core->run;
    const SelectInfo *select = &run->bytecode->selects[is->b];
    if (!select->is_lone_accept)
        return perform_select(core, process, is, frame);
    Selection *selection = selection_of(select, frame);
    selection_open(selection, &frame[select->record + SELECTION_SLOTS], sizeof(Option), NULL,
                   false);
    selection_add(selection, OPTION_ACCEPT,
                  &run->globals[run->bytecode->alternatives[select->first_alternative].entry],
                  select->first_alternative);
    return (Outcome)select_accept_alone(&core->sync, &process->waiter, selection);
}

/* Unless it is done or has blocked, nothing has changed, and the interpreter is to run it. */
static inline Outcome perform(Core *core, Process *process, Opcode op, const Instruction *is,
                              Slot *frame) {
    process->pc = is + 1;
    process->frame = frame;
    switch (op) {
    case OP_CALL_ENTRY:
        return talk_call_entry(core, process, is, frame);
    case OP_SELECT:
        return relay_select(core, process, is, frame);
    case OP_SEND:
    case OP_SEND_WHOLE:
        return talk_on_channel(channel_send, core, process, is, frame, op == OP_SEND_WHOLE);
    case OP_RECEIVE:
    case OP_RECEIVE_WHOLE:
        return talk_on_channel(channel_receive, core, process, is, frame, op == OP_RECEIVE_WHOLE);
    case OP_WAIT:
        return is->guarded ? OUTCOME_RETRY : talk_wait(core, process, is, frame, false);
    case OP_ENTER:
        return talk_enter(core, process, is, frame, false);
    case OP_QWAIT:
        return perform_qwait(core, process, is, frame);
    case OP_QSIGNAL:
        return perform_qsignal(core, process, is, frame, false);
    case OP_EVENT_SYNC:
        return (Outcome)event_sync(&core->sync, &process->waiter, (Event *)frame[is->a].reference);
    default:
        return OUTCOME_RETRY;
    }
}

static inline Slot *return_to_caller(Slot *frame, const Instruction **pc, int64_t value) {
    const Instruction *call = frame[0].call;
    Slot *caller = frame - call->e;
    if (call->a != ABSENT)
        caller[call->a].value = value;
    *pc = call + 1;
    return caller;
}

static inline NativeResult leave_to_interpreter(Passage *passage, Process *process, int32_t index,
                                                Slot *frame) {
    passage->process = process;
    return stop_to_interpret(&passage->native, (Word *)frame, index, 0);
}

NativeResult relay_run(Passage *passage, Process *process, const Instruction *pc, Slot *frame) {
    Core *core = passage->core;
    const Instruction *code = core->run->bytecode->code;
    const Instruction *originals = core->run->program->bytecode->code;
    for (;;) {
        Opcode op = pc->op;
        if (likely((int)op == OP_DOOR)) {
            NativeResult result = door_enter(passage, process, (int32_t)(pc - code), frame);
            if (result.budget != STOPPED && !frame_is_bottom(frame)) {
                frame = return_to_caller(frame, &pc, result.value);
                continue;
            }
            if (unlikely(result.budget != STOPPED || result.value != TO_INTERPRET))
                return result;
            process = passage->process;
            pc = &code[passage->native.pc];
            frame = (Slot *)passage->native.frame;
            op = originals[passage->native.pc].op;
        }
        if (op == OP_RETURN && !frame_is_bottom(frame)) {
            frame = return_to_caller(frame, &pc, pc->a == ABSENT ? 0 : frame[pc->a].value);
            continue;
        }
        Outcome outcome = perform(core, process, op, pc, frame);
        if (outcome == OUTCOME_DONE) {
            pc++;
            continue;
        }
        if (outcome != OUTCOME_BLOCKED)
            return leave_to_interpreter(passage, process, (int32_t)(pc - code), frame);
        Task *next = sched_next(passage->worker);
        if (unlikely(!next))
            return (NativeResult){TO_RUN_ANOTHER, STOPPED};
        process = process_resumed(next);
        pc = process->pc;
        frame = process->frame;
    }
}
