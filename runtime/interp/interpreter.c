/* The interpreter: one function, with a label for each instruction of bytecode/opcodes.h.
 *
 * Instructions reach one another through a table of labels. A seeded run swaps in a table that
 * sends every switch point to `pause` instead, so a run on threads pays nothing for that mode.
 * Within an atomic statement it has a third, which sends them to `part` to be announced. */
#include "runtime/interp/interpreter.h"

#include <string.h>

#include "bytecode/arithmetic.h"
#include "runtime/core/cobegin.h"
#include "runtime/core/extent.h"
#include "runtime/core/guard.h"
#include "runtime/core/observer.h"
#include "runtime/core/stack.h"
#include "runtime/interp/atomic.h"
#include "runtime/interp/relay.h"
#include "runtime/interp/talk.h"
#include "runtime/io/input.h"
#include "runtime/io/output.h"
#include "runtime/io/text.h"
#include "runtime/native/door.h"
#include "runtime/native/engine.h"
#include "sync/event.h"
#include "sync/sleep.h"
#include "sync/snapshot.h"

/* Every instruction needs the frame and the labels, which gcc would otherwise keep on the stack.
 */
#if defined(__x86_64__) && !defined(__clang__)
#define KEPT_IN(name) __asm__(name)
#else
#define KEPT_IN(name)
#endif

#define R(operand) frame[pc->operand].value
#define REAL(operand) frame[pc->operand].real
#define BYTES(operand) frame[pc->operand].bytes
#define REFERENCE(operand) frame[pc->operand].reference
#define RECORD(Type, operand) ((Type *)&frame[pc->operand])
#define PLACE                                                                                      \
    ((pc->b == BASE_GLOBAL ? globals : pc->b == BASE_FRAME ? frame : REFERENCE(b)) + pc->c)
#define ELEMENT (PLACE + subscript_offset(pc, frame) * pc->stride)
#define BYTE ((unsigned char *)PLACE)
#define SIZE ((size_t)(pc->d == ABSENT ? pc->k : R(d)))
#define MONITOR ((Monitor *)PLACE)
#define ENTRY ((Entry *)PLACE)
#define CHANNEL ((Channel *)REFERENCE(b))
#define SELECT_INFO (&bytecode->selects[pc->b])
#define SELF (&process->waiter)
#define IN_ATOMIC unlikely(atomics_are_held_by(&run->sync, SELF))

/* clang-format off */
#define GO_TO(target) do { pc = (target); goto *labels[pc->op]; } while (0)
#define NEXT() GO_TO(pc + 1)
#define ASSIGN(expression) do { R(a) = (expression); NEXT(); } while (0)
#define ASSIGN_REAL(expression) do { REAL(a) = (expression); NEXT(); } while (0)
#define JUMP_IF(condition) do { if (condition) GO_TO(code + pc->c); NEXT(); } while (0)
#define STOP_IF(condition, why) \
    do { if (unlikely(condition)) { outcome = (why); goto interrupt; } } while (0)
#define CHECK_SUBSCRIPT() STOP_IF(subscript_offset(pc, frame) >= (uint64_t)pc->e, FAULT_SUBSCRIPT)
#define ARITHMETIC(operation, left, right) do { \
        int64_t result; \
        STOP_IF(__builtin_##operation##_overflow(left, right, &result), FAULT_OVERFLOW); \
        ASSIGN(result); \
    } while (0)

#define SHARE(place, value) do { \
        __typeof__(place) shared = (place); \
        sched_meet(worker, shared); \
        STOP_IF(core->claims && !claims_take_for(core->claims, pc, shared), OUTCOME_RETRY); \
        __atomic_store_n(shared, value, __ATOMIC_SEQ_CST); \
        if (unlikely(core->claims)) claims_drop(core->claims, false); \
        NEXT(); \
    } while (0)

#define UPDATE(op) do { \
        if (pc->guarded) goto guarded; \
        sched_meet(worker, REFERENCE(b)); \
        STOP_IF(!update_variable(op, pc, frame), FAULT_OVERFLOW); \
        NEXT(); \
    } while (0)

/* Goes to the target, but gives up the worker first if that spends the budget. */
#define PAY_AND_GO_TO(target) do { \
        bool spent = (worker->budget -= pc->cost) <= 0; \
        pc = (target); \
        if (unlikely(spent)) goto pause; \
        goto *labels[pc->op]; \
    } while (0)

/* For what may block. Another worker may resume the process before the operation has returned. */
#define PERFORM_THEN_RESUME_AT(operation, resume) do { \
        process->pc = (resume); \
        process->frame = frame; \
        outcome = (Outcome)(operation); \
        if (outcome == OUTCOME_DONE) NEXT(); \
        if (likely(outcome == OUTCOME_BLOCKED)) goto blocked; \
        goto interrupt; \
    } while (0)
#define PERFORM(operation) PERFORM_THEN_RESUME_AT(operation, pc + 1)

/* NOLINTBEGIN(bugprone-macro-parentheses): a label cannot have them */
#define RUNNING_LABEL(name, ...) &&name,
#define PAUSING_LABEL(name, a, b, c, d, e, flags, meaning) \
    OPFLAG_##flags & OPFLAG_SWITCH ? &&pause : &&name,
#define ATOMIC_LABEL(name, a, b, c, d, e, flags, meaning) \
    OP_##name == OP_LOOP ? &&loop_in_atomic : OPFLAG_##flags & OPFLAG_SWITCH ? &&part : &&name,
/* NOLINTEND(bugprone-macro-parentheses) */

Task *interpreter_run(Worker *worker, Task *task) {
    static const void *const running[] = {OPCODES(RUNNING_LABEL) &&DOOR};
    static const void *const pausing[] = {OPCODES(PAUSING_LABEL) &&DOOR};
    static const void *const atomic[] = {OPCODES(ATOMIC_LABEL) &&pass_door};

    Core *const core = core_of(worker);
    SyncContext *const context = &core->sync;
    Run *const run = core->run;
    const Program *const bytecode = run->bytecode;
    const Instruction *const code = bytecode->code;
    Slot *const globals = run->globals;
    const bool stepping = run->stepping;
    const int64_t first_budget = worker->budget + worker->charged;
    register const void *const *labels KEPT_IN("r13") = stepping ? pausing : running;
    const Instruction *const first = process_of_task(task)->pc;
    Process *process;
    const Instruction *pc;
    register Slot *frame KEPT_IN("r15");
    Outcome outcome;
    int64_t returned;

    engine_watch(run, worker, first);

    if (stepping && unlikely(atomics_are_held_by(&run->sync, waiter_of(task)))) {
        process = process_of_task(task);
        frame = process->frame;
        labels = atomic;
        GO_TO(process->pc);
    }

resume:
    process = process_resumed(task);
    pc = process->pc;
    frame = process->frame;
    goto *running[pc->op];

blocked:
    task = stepping ? NULL : sched_next(worker);
    if (likely(task))
        goto resume;
    return NULL;

give_way:
    sched_give_way(worker);
pause:
    if (process->waiter.holds && !stepping && sched_reprieve(worker))
        goto *labels[pc->op];
    process->pc = pc;
    process->frame = frame;
    if (IN_ATOMIC && perform_overrun(core, process))
        goto *labels[pc->op];
    return &process->waiter.task;

interrupt:
    if (outcome == OUTCOME_RETRY)
        goto give_way;
    /* Other processes see a fault, so it is a switch point too, unless it is the step's first
     * instruction. A loop or call that led back to that one has spent some budget. */
    if (stepping && !IN_ATOMIC && (pc != first || worker->budget + worker->charged != first_budget))
        goto pause;
    process->pc = pc;
    process->frame = frame;
    if (IN_ATOMIC && perform_atomic_request(core, process, outcome))
        NEXT();
    return run_interrupt(run, process, outcome) ? NULL : &process->waiter.task;

DOOR: {
    Passage *passage = core->passage;
    NativeResult result = (stepping ? door_enter_in_step : relay_run)(passage, process, pc, frame);
    process = passage->process;
    frame = (Slot *)passage->native.frame;
    returned = result.value;
    if (result.budget != STOPPED)
        goto go_back;
    if (result.value == TO_RUN_ANOTHER)
        goto blocked;
    pc = code + passage->native.pc;
    if (result.value == TO_GIVE_UP_THE_WORKER)
        goto pause;
}
pass_door:
    goto *labels[run->program->bytecode->code[pc - code].op];

CONST:      ASSIGN(pc->k);
MOVE:       frame[pc->a] = frame[pc->b]; NEXT();
NEGATE:     ARITHMETIC(sub, 0, R(b));
ADD:        ARITHMETIC(add, R(b), R(c));
SUBTRACT:   ARITHMETIC(sub, R(b), R(c));
MULTIPLY:   ARITHMETIC(mul, R(b), R(c));
ADD_K:      ARITHMETIC(add, R(b), pc->k);
SUBTRACT_K: ARITHMETIC(sub, R(b), pc->k);
MULTIPLY_K: ARITHMETIC(mul, R(b), pc->k);
DIVIDE_K:   ASSIGN(R(b) / pc->k);
MODULO_K:   ASSIGN(R(b) % pc->k);
DIVIDE:
    STOP_IF(R(c) == 0, FAULT_DIVISION);
    STOP_IF(R(c) == -1 && R(b) == INT64_MIN, FAULT_OVERFLOW);
    ASSIGN(R(b) / R(c));
MODULO:
    STOP_IF(R(c) == 0, FAULT_DIVISION);
    ASSIGN(R(c) == -1 ? 0 : R(b) % R(c));
EQUAL:      ASSIGN(R(b) == R(c));
UNEQUAL:    ASSIGN(R(b) != R(c));
LESS:       ASSIGN(R(b) < R(c));
AT_MOST:    ASSIGN(R(b) <= R(c));
AND:        ASSIGN(R(b) & R(c));
OR:         ASSIGN(R(b) | R(c));
XOR:        ASSIGN(R(b) ^ R(c));
COMPLEMENT: ASSIGN(~R(b));
SHIFT_LEFT:  ASSIGN(shifted_left(R(b), R(c)));
SHIFT_RIGHT: ASSIGN(shifted_right(R(b), R(c)));
ABS:        STOP_IF(R(b) == INT64_MIN, FAULT_OVERFLOW); ASSIGN(R(b) < 0 ? -R(b) : R(b));
MINIMUM:    ASSIGN(R(c) < R(b) ? R(c) : R(b));
MAXIMUM:    ASSIGN(R(c) > R(b) ? R(c) : R(b));
CLAMP:      ASSIGN((uint64_t)R(b) < (uint64_t)pc->k ? R(b) : pc->k);
NOT:        ASSIGN(R(b) == 0);
ODD:        ASSIGN(R(b) & 1);
NOT_BELOW:  STOP_IF(R(a) < pc->k, FAULT_RANGE); NEXT();
NOT_ABOVE:  STOP_IF(R(a) > pc->k, FAULT_RANGE); NEXT();
NO_CASE:    outcome = FAULT_NO_CASE; goto interrupt;
ASSERT:     STOP_IF(R(a) == 0, FAULT_ASSERTION); NEXT();

TO_REAL:       ASSIGN_REAL((double)R(b));
TRUNC:         STOP_IF(!real_fits_integer(REAL(b)), FAULT_RANGE); ASSIGN((int64_t)REAL(b));
ROUND:         STOP_IF(!real_fits_integer(REAL(b)), FAULT_RANGE); ASSIGN((int64_t)round(REAL(b)));
NEGATE_REAL:   ASSIGN_REAL(-REAL(b));
ABS_REAL:      ASSIGN_REAL(fabs(REAL(b)));
ADD_REAL:      ASSIGN_REAL(REAL(b) + REAL(c));
SUBTRACT_REAL: ASSIGN_REAL(REAL(b) - REAL(c));
MULTIPLY_REAL: ASSIGN_REAL(REAL(b) * REAL(c));
DIVIDE_REAL:   STOP_IF(REAL(c) == 0, FAULT_DIVISION); ASSIGN_REAL(REAL(b) / REAL(c));
MINIMUM_REAL:  ASSIGN_REAL(REAL(c) < REAL(b) ? REAL(c) : REAL(b));
MAXIMUM_REAL:  ASSIGN_REAL(REAL(c) > REAL(b) ? REAL(c) : REAL(b));
EQUAL_REAL:    ASSIGN(REAL(b) == REAL(c));
UNEQUAL_REAL:  ASSIGN(REAL(b) != REAL(c));
LESS_REAL:     ASSIGN(REAL(b) < REAL(c));
AT_MOST_REAL:  ASSIGN(REAL(b) <= REAL(c));
SQRT:          STOP_IF(REAL(b) < 0, FAULT_RANGE); ASSIGN_REAL(sqrt(REAL(b)));
LN:            STOP_IF(REAL(b) <= 0, FAULT_RANGE); ASSIGN_REAL(log(REAL(b)));
EXP:           ASSIGN_REAL(exp(REAL(b)));
SIN:           ASSIGN_REAL(sin(REAL(b)));
COS:           ASSIGN_REAL(cos(REAL(b)));
ARCTAN:        ASSIGN_REAL(atan(REAL(b)));

CLEAR:         memset(&frame[pc->c], 0, (size_t)pc->e * sizeof(Slot)); NEXT();
GET:           frame[pc->a] = *PLACE; NEXT();
SET:           *PLACE = frame[pc->a]; NEXT();
ADDRESS:       REFERENCE(a) = PLACE; NEXT();
GET_AT:        CHECK_SUBSCRIPT(); ASSIGN(ELEMENT->value);
SET_AT:        CHECK_SUBSCRIPT(); ELEMENT->value = R(a); NEXT();
ADDRESS_AT:    CHECK_SUBSCRIPT(); REFERENCE(a) = ELEMENT; NEXT();
BYTE_AT:       CHECK_SUBSCRIPT(); BYTES(a) = BYTE + subscript_offset(pc, frame); NEXT();
GET_BYTE:      ASSIGN(*BYTE);
SET_BYTE:      *BYTE = (unsigned char)R(a); NEXT();
GET_SHARED_BYTE: ASSIGN(__atomic_load_n(BYTE, __ATOMIC_SEQ_CST));
SET_SHARED_BYTE: SHARE(BYTE, (unsigned char)R(a));
GET_SHARED:    ASSIGN(__atomic_load_n(&PLACE->value, __ATOMIC_SEQ_CST));
SET_SHARED:    SHARE(&PLACE->value, R(a));
GET_SHARED_AT: CHECK_SUBSCRIPT(); ASSIGN(__atomic_load_n(&ELEMENT->value, __ATOMIC_SEQ_CST));
SET_SHARED_AT: CHECK_SUBSCRIPT(); SHARE(&ELEMENT->value, R(a));

CAS:       UPDATE(OP_CAS);
EXCHANGE:  UPDATE(OP_EXCHANGE);
FETCH_ADD: UPDATE(OP_FETCH_ADD);
GET_GUARDED:
SET_GUARDED:
GET_GUARDED_BYTE:
SET_GUARDED_BYTE:
guarded:
    PERFORM(guard_perform(core, process, pc, frame));
ATOMIC:
WHEN:
    STOP_IF(!atomic_begin(context, SELF), OUTCOME_RETRY);
    labels = stepping ? atomic : running;
    NEXT();
ATOMIC_END:
    atomic_end(context);
    labels = stepping && !IN_ATOMIC ? pausing : labels;
    NEXT();
WHEN_BLOCK: PERFORM(atomic_block(context, SELF));
loop_in_atomic: /* where no lap ends a step */
    worker->budget += ends_lap(pc) ? pc->cost - ATOMIC_LAP_COST : 0;
    PAY_AND_GO_TO(code + pc->c);
part:
    process->pc = pc;
    process->frame = frame;
    if (context->watched && is_part(run, pc))
        observers_tell_part(core, process);
    goto *running[run->program->bytecode->code[pc - code].op];

SUBSCRIPT:
    STOP_IF((uint64_t)R(d) - (uint64_t)R(b) >= (uint64_t)R(c), FAULT_SUBSCRIPT);
    ASSIGN(R(d) - R(b));
SLICE:     STOP_IF(!slice_fits(list_members(bytecode, pc->c), frame), FAULT_SUBSCRIPT); NEXT();
SAME_SIZE: STOP_IF(R(a) != R(b), FAULT_RANGE); NEXT();
OFFSET:    BYTES(a) = BYTES(b) + R(c) * pc->k; NEXT();
COPY:      memmove(BYTES(a), BYTES(b), SIZE); NEXT();
SAME:      ASSIGN(memcmp(BYTES(b), BYTES(c), SIZE) == 0);
ALLOCATE:  PERFORM(extent_allocate_for(core, process, pc, frame));
RELEASE:   extents_release(core, process, frame); NEXT();

LITERAL: BYTES(a) = (unsigned char *)bytecode->literals + pc->k; NEXT();
FORMAT: {
    int64_t cost = text_format(bytecode, pc, frame);
    STOP_IF(cost == TEXT_TOO_LONG, FAULT_STRING);
    sched_charge(worker, cost);
    NEXT();
}
MEASURE: sched_charge(worker, text_measure(bytecode, pc, frame)); NEXT();
COMPARE: sched_charge(worker, text_compare(bytecode, pc, frame)); NEXT();
FIND:    sched_charge(worker, text_find(bytecode, pc, frame)); NEXT();

JUMP:            GO_TO(code + pc->c);
JUMP_EQUAL:      JUMP_IF(R(a) == R(b));
JUMP_UNEQUAL:    JUMP_IF(R(a) != R(b));
JUMP_LESS:       JUMP_IF(R(a) < R(b));
JUMP_AT_MOST:    JUMP_IF(R(a) <= R(b));
JUMP_EQUAL_K:    JUMP_IF(R(a) == pc->k);
JUMP_UNEQUAL_K:  JUMP_IF(R(a) != pc->k);
JUMP_LESS_K:     JUMP_IF(R(a) < pc->k);
JUMP_AT_MOST_K:  JUMP_IF(R(a) <= pc->k);
JUMP_GREATER_K:  JUMP_IF(R(a) > pc->k);
JUMP_AT_LEAST_K: JUMP_IF(R(a) >= pc->k);
LOOP:
    if (unlikely(pc->d))
        ANNOUNCE(context, LAP, SELF);
    if (likely(!pc->e) || stepping)
        PAY_AND_GO_TO(code + pc->c);
    if (!sched_poll(worker))
        GO_TO(code + pc->c);
    pc = code + pc->c;
    goto pause;
FOR_UP:
    if (R(a) >= R(b))
        NEXT();
    R(a)++;
    PAY_AND_GO_TO(code + pc->c);
FOR_DOWN:
    if (R(a) <= R(b))
        NEXT();
    R(a)--;
    PAY_AND_GO_TO(code + pc->c);
CALL: {
    const Routine *routine = &bytecode->routines[pc->b];
    const int32_t *arguments = list_members(bytecode, pc->c);
    Slot *callee = frame + pc->e;
    if (likely(routine->frame_slots <= stack_limit(process, frame) - callee)) {
        callee[0].call = pc;
    } else {
        Outcome pushed = stack_push_segment(core, process, pc, frame);
        STOP_IF(pushed != OUTCOME_DONE, pushed);
        callee = process->segment->slots;
    }
    for (int32_t i = 0; i < routine->parameter_slots; i++)
        callee[HEADER_SLOTS + i] = frame[arguments[i]];
    frame = callee;
    PAY_AND_GO_TO(code + routine->entry);
}
RETURN:
    returned = pc->a == ABSENT ? 0 : R(a);
go_back:
    if (likely(!frame_is_bottom(frame))) {
        pc = frame[0].call;
        frame -= pc->e;
    } else if (frame[0].value == HEADER_OF_SEGMENT) {
        const Segment *left = stack_pop_segment(core, process);
        pc = left->call;
        frame = left->caller;
    } else {
        GO_TO(code + END_INSTRUCTION);
    }
    if (pc->a != ABSENT)
        R(a) = returned;
    NEXT();

COBEGIN:  PERFORM(cobegin_open(core, process, pc));
LAUNCH:   PERFORM(cobegin_launch(core, process, pc, frame));
COEND:    PERFORM(cobegin_start(core, process));
DISBAND:  cobegin_close(core, process); NEXT();
END:
    if (IN_ATOMIC) { /* its end is a step of its own */
        while (IN_ATOMIC)
            atomic_end(context);
        goto pause;
    }
    if (run->program->reads)
        input_give_up(core, process);
    PERFORM(process_end(core, process));
STOP_ALL: STOP_IF(!process_is_main(process), once_outwaited(core, process, REQUEST_STOP_ALL)); NEXT();
GIVE_WAY: if (IN_ATOMIC) NEXT(); pc++; goto give_way;
ACTIVE:   ASSIGN(census_active(atomics_census(&run->sync, SELF)));
READY:    ASSIGN(census_ready(atomics_census(&run->sync, SELF), SELF));
WORKERS:  ASSIGN(worker->sched->worker_count);
RANDOM:
    R(a) = sched_choose(worker, (uint32_t)pc->k);
    ANNOUNCE(context, DRAW, SELF, .value = R(a));
    NEXT();
NOT_MAIN: STOP_IF(process_is_main(process), FAULT_LONE_SEMAPHORE); NEXT();
CLOCK:    ASSIGN(instant_to_clock(sched_now(worker)));
DELAY:    PERFORM(sleep_for(context, SELF, RECORD(Sleep, c), R(a)));
ME:       ASSIGN((int64_t)process_identity(process)->node.key);
SUSPEND:  PERFORM(coroutine_suspend(context, process_identity(process)));
RESUME:   PERFORM(coroutine_make_ready(context, process_identity(process), R(a)));
TRANSFER: PERFORM(coroutine_transfer(context, process_identity(process), R(a)));

WAIT:
    if (unlikely(pc->guarded))
        goto guarded;
    PERFORM(talk_wait(core, process, pc, frame, stepping));
SIGNAL:
    if (unlikely(pc->guarded))
        goto guarded;
    PERFORM(semaphore_signal(context, SELF, &REFERENCE(a)->value, pc->e));
ENTER: PERFORM(talk_enter(core, process, pc, frame, stepping));
LEAVE: monitor_leave(context, SELF); NEXT();
QWAIT: PERFORM(perform_qwait(core, process, pc, frame));
QSIGNAL:
    if (pc->d == ABSENT && ((const Condition *)PLACE)->length == 0)
        NEXT();
    PERFORM(perform_qsignal(core, process, pc, frame, false));
QSIGNAL_ALL: PERFORM(perform_qsignal(core, process, pc, frame, true));
QLENGTH:
    STOP_IF(!part_of(run, pc, frame), FAULT_SUBSCRIPT);
    ASSIGN(((const Condition *)part_of(run, pc, frame))->length);
AWAIT:       PERFORM(await_begin(context, SELF, MONITOR));
AWAIT_AGAIN: PERFORM(await_again(context, SELF, MONITOR, pc->e ? awaits_alike : NULL));
AWAIT_OVER:  await_end(context, SELF, MONITOR); NEXT();
SAVE:        PERFORM(perform_save(core, process, pc, frame));
SAVE_OTHERS: STOP_IF(!snapshot_save_others(context, SELF, MONITOR), FAULT_MEMORY); NEXT();
RESTORE:     snapshot_write_back(context, SELF, MONITOR); NEXT();
FORGET:      snapshot_forget_on_return(context, SELF); NEXT();
FORGET_GOING: perform_forget_going(core, process, pc, frame); NEXT();
CALL_ENTRY: PERFORM(talk_call_entry(core, process, pc, frame));
TRY_ENTRY:
    STOP_IF(process_is_main(process), FAULT_NO_CONCURRENCY);
    PERFORM(entry_try_call(context, SELF, ENTRY, level_of_call(pc, frame), RECORD(TimedCall, k),
                           R(e)));
JUMP_REFUSED: JUMP_IF(entry_was_refused(RECORD(TimedCall, e)));
MARK:         ASSIGN(run->sync.ended);
COUNT_CALLERS: ASSIGN(entry_count_callers((Entry *)REFERENCE(b)));
GATHER:       STOP_IF(!selection_begin(core, process, SELECT_INFO, frame), FAULT_MEMORY); NEXT();
OFFER:        STOP_IF(perform_offer(core, process, pc, frame) != OUTCOME_DONE, FAULT_MEMORY); NEXT();
SELECT:       PERFORM(perform_select(core, process, pc, frame));
DISPATCH: {
    int32_t target;
    Outcome chosen = perform_dispatch(bytecode, SELECT_INFO, frame, &target);
    STOP_IF(chosen != OUTCOME_DONE, chosen);
    GO_TO(code + target);
}
CHOSEN:       perform_chosen(bytecode, pc, frame); NEXT();
ACCEPT:       perform_accept(bytecode, process, pc, frame); NEXT();
REPLY:        rendezvous_end(context, SELF); sync_commit(context); NEXT();
EVENT_SYNC:   PERFORM(event_sync(context, SELF, (Event *)REFERENCE(a)));
EVENT_ARRIVE: PERFORM(event_arrive(context, SELF, (Event *)REFERENCE(a)));
EVENT_AWAIT:  PERFORM(event_await(context, SELF, (Event *)REFERENCE(a)));
EVENT_RESIGN: PERFORM(event_resign(context, SELF, (Event *)REFERENCE(a)));

SEND:          PERFORM(talk_on_channel(channel_send, core, process, pc, frame, false));
SEND_WHOLE:    PERFORM(talk_on_channel(channel_send, core, process, pc, frame, true));
RECEIVE:
RECEIVE_WHOLE:
    process->pc = pc + 1;
    process->frame = frame;
    outcome = talk_on_channel(channel_receive, core, process, pc, frame, pc->k != 0);
    if (outcome == OUTCOME_DONE)
        NEXT();
    if (likely(outcome == OUTCOME_BLOCKED))
        goto blocked;
    STOP_IF(pc->c == ABSENT, outcome);
    GO_TO(code + pc->c);
CLOSE:          PERFORM(channel_close(context, SELF, CHANNEL));
COUNT_MESSAGES: ASSIGN(channel_count_messages(CHANNEL));

READ_NUMBER:
READ_REAL:
READ_BYTE:
READ_CHAR:
READ_TEXT:
READ_BLOCK:
AT_EOF:
AT_EOLN:
SEEK_EOF:
READ_LINE:
    if (input_try(core, process, pc, frame))
        NEXT();
    PERFORM_THEN_RESUME_AT(input_read(core, process, pc, frame), pc);
WRITE:
    STOP_IF(pc->guarded && !atomics_lock(context, SELF), OUTCOME_RETRY);
    output_write(core, process, pc, frame);
    if (unlikely(pc->guarded))
        atomics_unlock(context);
    NEXT();
HALT:           outcome = once_outwaited(core, process, REQUEST_HALT); goto interrupt;
DUMP_STACK:
DUMP_PROCESSES: outcome = REQUEST_DUMP; goto interrupt;
}
/* clang-format on */
