#include "runtime/core/operation.h"

#include "runtime/core/cobegin.h"
#include "runtime/core/operands.h"
#include "runtime/core/owner.h"
#include "runtime/core/selection.h"
#include "runtime/core/stack.h"
#include "sync/atomic.h"
#include "sync/condition.h"
#include "sync/event.h"
#include "sync/semaphore.h"
#include "sync/sleep.h"

#define FITS(Type, slots) _Static_assert(sizeof(Type) <= (slots) * sizeof(Slot), #Type " has room")
FITS(Hold, HOLD_SLOTS);
FITS(Event, EVENT_SLOTS);
FITS(Sleep, TIMER_SLOTS);
FITS(TimedCall, TIMER_SLOTS);
FITS(Offer, TIMER_SLOTS);
FITS(Selection, SELECTION_SLOTS);
FITS(Option, OPTION_SLOTS);
FITS(Monitor, MONITOR_SLOTS);
FITS(Awaiters, AWAIT_SLOTS);
FITS(Condition, CONDITION_SLOTS);
FITS(Synchroniser, SYNCHRONISER_SLOTS);
FITS(Entry, ENTRY_SLOTS);
FITS(Channel, CHANNEL_SLOTS);
_Static_assert(LINE_SLOTS * sizeof(Slot) == CACHE_LINE,
               "the compiler pads objects as sync/ expects");

const Verb verb_read = {.words = "reads %o (%v)", .effect = EFFECT_NONE, .reads = true};
const Verb verb_write = {.words = "writes %o := %v", .effect = EFFECT_NONE, .writes = true};
static const Verb verb_test = {"tests %o (%v)", .effect = EFFECT_NONE, .reads = true};
static const Verb verb_cas = {"sets %o := %v by cas", .effect = EFFECT_NONE, .reads = true,
                              .writes = true};
static const Verb verb_failed_cas = {"fails in a cas of %o (%v)", .effect = EFFECT_NONE,
                                     .reads = true};
static const Verb verb_exchange = {"sets %o := %v by exchange", .effect = EFFECT_NONE,
                                   .reads = true, .writes = true};
static const Verb verb_fetch_add = {"sets %o := %v by fetchadd", .effect = EFFECT_NONE,
                                    .reads = true, .writes = true};
const Verb verb_print = {.words = "prints '"};
const Verb verb_dump = {.words = "dumps the state"};
const Verb verb_give_way = {.words = "gives way", .effect = EFFECT_NONE};
const Verb verb_draw = {.words = "draws a random number", .effect = EFFECT_CHANCE};
const Verb verb_count_active = {.words = "reads activeinsystem", .effect = EFFECT_NONE};
const Verb verb_count_ready = {.words = "reads readyinsystem", .effect = EFFECT_CHANCE};
const Verb verb_read_clock = {.words = "reads the clock", .effect = EFFECT_CHANCE};
const Verb verb_time_out = {.words = "times out", .effect = EFFECT_CHANCE};
const Verb verb_read_number = {.words = "reads a number from the input"};
const Verb verb_read_byte = {.words = "reads a byte from the input"};
const Verb verb_read_line = {.words = "skips a line of the input", .effect = EFFECT_NONE};
const Verb verb_read_text = {.words = "reads a string from the input", .effect = EFFECT_NONE};
const Verb verb_read_block = {.words = "reads a block from the input", .effect = EFFECT_NONE};
const Verb verb_test_eof = {.words = "tests eof", .effect = EFFECT_NONE};
const Verb verb_test_eoln = {.words = "tests eoln", .effect = EFFECT_NONE};
const Verb verb_seek_eof = {.words = "skips white space in the input", .effect = EFFECT_NONE};
const Verb verb_stop = {.words = "stops all processes"};
const Verb verb_halt = {.words = "halts"};

/* What its operands stand for. */
typedef enum {
    ON_NOTHING,
    ON_VARIABLE,
    ON_TESTED, /* a variable, which may be read for a `when` */
    ON_UPDATED,
    ON_SEMAPHORE,
    ON_REFERENCE,
    ON_DOOR,
    ON_MONITOR,
    ON_CONDITION,
    ON_ENTRY,
    ON_TIMED_ENTRY,
    ON_CHANNEL,
    ON_COUNT,
    ON_OFFER,
    ON_SELECT,
    ON_TEAM,
    ON_NUMBER,
    ON_SLEEP,
    ON_REFUSAL, /* these two have a verb only after a time-out or a message */
    ON_CHOICE,
} Form;

static const struct {
    const Verb *verb;
    Form form;
} rows[OP_COUNT] = {
    [OP_GET_SHARED] = {&verb_read, ON_VARIABLE},
    [OP_GET_SHARED_AT] = {&verb_read, ON_VARIABLE},
    [OP_GET_SHARED_BYTE] = {&verb_read, ON_VARIABLE},
    [OP_SET_SHARED_BYTE] = {&verb_write, ON_VARIABLE},
    [OP_SET_SHARED] = {&verb_write, ON_VARIABLE},
    [OP_SET_SHARED_AT] = {&verb_write, ON_VARIABLE},
    [OP_GET_GUARDED] = {&verb_read, ON_TESTED},
    [OP_GET_GUARDED_BYTE] = {&verb_read, ON_TESTED},
    [OP_SET_GUARDED] = {&verb_write, ON_VARIABLE},
    [OP_SET_GUARDED_BYTE] = {&verb_write, ON_VARIABLE},
    [OP_CAS] = {&verb_cas, ON_UPDATED},
    [OP_EXCHANGE] = {&verb_exchange, ON_UPDATED},
    [OP_FETCH_ADD] = {&verb_fetch_add, ON_UPDATED},
    [OP_ATOMIC] = {&verb_atomic, ON_NOTHING},
    [OP_WHEN] = {&verb_when, ON_NOTHING},
    [OP_WHEN_BLOCK] = {&verb_when, ON_NOTHING},
    [OP_COEND] = {&verb_start, ON_TEAM},
    [OP_END] = {&verb_end, ON_NOTHING},
    [OP_STOP_ALL] = {&verb_stop, ON_NOTHING},
    [OP_GIVE_WAY] = {&verb_give_way, ON_NOTHING},
    [OP_ACTIVE] = {&verb_count_active, ON_NOTHING},
    [OP_READY] = {&verb_count_ready, ON_NOTHING},
    [OP_RANDOM] = {&verb_draw, ON_NOTHING},
    [OP_CLOCK] = {&verb_read_clock, ON_NOTHING},
    [OP_DELAY] = {&verb_delay, ON_SLEEP},
    [OP_SUSPEND] = {&verb_suspend, ON_NOTHING},
    [OP_RESUME] = {&verb_make_ready, ON_NUMBER},
    [OP_TRANSFER] = {&verb_transfer, ON_NUMBER},
    [OP_WAIT] = {&verb_wait, ON_SEMAPHORE},
    [OP_SIGNAL] = {&verb_signal, ON_SEMAPHORE},
    [OP_ENTER] = {&verb_enter, ON_DOOR},
    [OP_LEAVE] = {&verb_leave, ON_DOOR},
    [OP_QWAIT] = {&verb_qwait, ON_CONDITION},
    [OP_QSIGNAL] = {&verb_qsignal, ON_CONDITION},
    [OP_QSIGNAL_ALL] = {&verb_qsignal_all, ON_CONDITION},
    [OP_AWAIT] = {&verb_await, ON_MONITOR},
    [OP_AWAIT_AGAIN] = {&verb_await_again, ON_MONITOR},
    [OP_SAVE] = {&verb_save, ON_MONITOR},
    [OP_SAVE_OTHERS] = {&verb_save_others, ON_MONITOR},
    [OP_RESTORE] = {&verb_restore, ON_MONITOR},
    [OP_CALL_ENTRY] = {&verb_call, ON_ENTRY},
    [OP_TRY_ENTRY] = {&verb_try_call, ON_TIMED_ENTRY},
    [OP_JUMP_REFUSED] = {&verb_time_out, ON_REFUSAL},
    [OP_SELECT] = {&verb_select, ON_SELECT},
    [OP_DISPATCH] = {&verb_time_out, ON_CHOICE},
    [OP_OFFER] = {NULL, ON_OFFER},
    [OP_COUNT_CALLERS] = {&verb_count_callers, ON_COUNT},
    [OP_SEND] = {&verb_send, ON_CHANNEL},
    [OP_SEND_WHOLE] = {&verb_send, ON_CHANNEL},
    [OP_RECEIVE] = {&verb_receive, ON_CHANNEL},
    [OP_RECEIVE_WHOLE] = {&verb_receive, ON_CHANNEL},
    [OP_CLOSE] = {&verb_close, ON_CHANNEL},
    [OP_COUNT_MESSAGES] = {&verb_count_messages, ON_COUNT},
    [OP_REPLY] = {&verb_reply, ON_NOTHING},
    [OP_EVENT_SYNC] = {&verb_event_sync, ON_REFERENCE},
    [OP_EVENT_ARRIVE] = {&verb_event_arrive, ON_REFERENCE},
    [OP_EVENT_AWAIT] = {&verb_event_await, ON_REFERENCE},
    [OP_EVENT_RESIGN] = {&verb_event_resign, ON_REFERENCE},
    [OP_READ_NUMBER] = {&verb_read_number, ON_NOTHING},
    [OP_READ_REAL] = {&verb_read_number, ON_NOTHING},
    [OP_READ_BYTE] = {&verb_read_byte, ON_NOTHING},
    [OP_READ_CHAR] = {&verb_read_byte, ON_NOTHING},
    [OP_READ_TEXT] = {&verb_read_text, ON_NOTHING},
    [OP_READ_BLOCK] = {&verb_read_block, ON_NOTHING},
    [OP_READ_LINE] = {&verb_read_line, ON_NOTHING},
    [OP_AT_EOF] = {&verb_test_eof, ON_NOTHING},
    [OP_AT_EOLN] = {&verb_test_eoln, ON_NOTHING},
    [OP_SEEK_EOF] = {&verb_seek_eof, ON_NOTHING},
    [OP_WRITE] = {&verb_print, ON_NOTHING},
    [OP_HALT] = {&verb_halt, ON_NOTHING},
    [OP_DUMP_STACK] = {&verb_dump, ON_NOTHING},
    [OP_DUMP_PROCESSES] = {&verb_dump, ON_NOTHING},
};

const SyncKind *variable_object_kind(const Variable *variable) {
    return variable->kind == VARIABLE_VALUE && variable->type == &type_event ? &event_kind : NULL;
}

/* As it was compiled, whatever doors the native engine has put in. */
static const Instruction *original(const Run *run, const Instruction *at) {
    return run->engine ? run->program->bytecode->code + (at - run->bytecode->code) : at;
}

static bool names_element(const Instruction *access) {
    return opcode_info[access->op].roles[3] == ROLE_IN;
}

static const Type *type_accessed(const Program *bytecode, const Instruction *at) {
    if (is_shared_byte_access(at))
        return &type_char;
    const Type *type = is_shared_access(at) || is_update(at) ? site_of(bytecode, at)->type : NULL;
    if (!type)
        return &type_integer;
    return is_shared_access(at) && names_element(at) ? type->element : type;
}

const Type *access_type(const Run *run, const Instruction *at) {
    return type_accessed(run->program->bytecode, original(run, at));
}

bool access_is_atomic(const Run *run, const Instruction *at) {
    return type_is_atomic(access_type(run, at));
}

bool access_is_test(const Run *run, const Instruction *at) {
    return is_test(original(run, at));
}

/* Its value is what it leaves in the variable. A sum that overflows is only a read. */
static void decode_update(Operation *operation, const Instruction *at, const Slot *frame) {
    int64_t old = scalar_load(&type_integer, frame[at->b].reference);
    operation->object = frame[at->b].reference;
    operation->value = frame[at->op == OP_CAS ? at->d : at->c].value;
    if (at->op == OP_CAS ? old != frame[at->c].value
                         : at->op == OP_FETCH_ADD &&
                               __builtin_add_overflow(old, operation->value, &operation->value)) {
        operation->verb = at->op == OP_CAS ? &verb_failed_cas : &verb_read;
        operation->value = old;
    }
}

static void decode_access(Operation *operation, const Run *run, const Instruction *at,
                          Slot *frame) {
    bool is_element = names_element(at);
    if (is_element && subscript_offset(at, frame) >= (uint64_t)at->e) {
        operation->verb = NULL; /* it will fault instead */
        return;
    }
    operation->object =
        place_of(run, at, frame) + (is_element ? subscript_offset(at, frame) * at->stride : 0);
    operation->value = operation->verb == &verb_write
                           ? frame[at->a].value
                           : scalar_load(is_shared_byte_access(at) ? &type_char : &type_integer,
                                         operation->object);
}

static void decode_select(Operation *operation, const Run *run, const Instruction *at,
                          Slot *frame) {
    const SelectInfo *select = &run->bytecode->selects[at->b];
    bool is_ready = operation->self->state == WAIT_NONE;
    operation->selection =
        is_ready ? selection_complete(run, select, frame) : selection_of(select, frame);
    const Option *soonest = selection_soonest(operation->selection);
    operation->value = soonest ? soonest->room[0] : 0;
    if (select->has_channels ||
        run->bytecode->routines[site_of(run->program->bytecode, at)->routine].kind ==
            ROUTINE_MAIN ||
        (select_gathers(select) && operation->selection->synchroniser == run->sync.lobby))
        operation->verb = &verb_select_freely;
}

static const Verb *verb_of_option(OptionKind kind) {
    return kind == OPTION_ACCEPT    ? &verb_accept
           : kind == OPTION_SEND    ? &verb_send
           : kind == OPTION_RECEIVE ? &verb_receive
                                    : NULL;
}

/* Of a process that has been woken from a select. */
static void decode_choice(Operation *operation, Selection *selection) {
    const Option *choice = selection->choice;
    operation->selection = selection;
    if (choice && option_is_on_channel(choice)) {
        operation->verb = verb_of_option(choice->kind);
        operation->object = choice->object;
        operation->message = choice->room;
    } else if (!selection->timed || choice != selection->timeout) {
        operation->verb = NULL;
    }
}

static void decode_hold(Operation *operation, const Run *run, const void *address) {
    const Hold *hold = hold_around(&run->sync, operation->self, address);
    operation->monitor = hold->monitor;
    operation->plan = hold_plan(&run->sync, hold);
}

static void decode_count(Operation *operation, const Instruction *at, const Slot *frame) {
    operation->object = frame[at->b].reference;
    operation->value = at->op == OP_COUNT_CALLERS ? ((const Entry *)operation->object)->caller_count
                                                  : channel_length(operation->object);
}

Operation process_operation(const Run *run, const Process *process) {
    const Instruction *at = original(run, process_instruction(process));
    Slot *frame = process->frame;
    Operation it = {rows[at->op].verb, .self = (Waiter *)&process->waiter};
    switch (rows[at->op].form) {
    case ON_NOTHING:
    case ON_OFFER:
        break;
    case ON_TESTED:
        it.verb = is_test(at) ? &verb_test : it.verb;
        /* fall through */
    case ON_VARIABLE:
        decode_access(&it, run, at, frame);
        break;
    case ON_UPDATED:
        decode_update(&it, at, frame);
        break;
    case ON_SEMAPHORE:
        it.limit = at->op == OP_SIGNAL && at->e ? type_binary_semaphore.high : 0;
        it.value = scalar_load(&type_integer, frame[at->a].reference);
        /* fall through */
    case ON_REFERENCE:
        it.object = frame[at->a].reference;
        break;
    case ON_DOOR:
        it.object = it.monitor = (Monitor *)place_of(run, at, frame);
        it.plan = &run->sync.monitors[at->d];
        break;
    case ON_MONITOR:
        decode_hold(&it, run, place_of(run, at, frame));
        it.object = it.monitor;
        break;
    case ON_CONDITION:
        decode_hold(&it, run, place_of(run, at, frame));
        it.object = part_of(run, at, frame);
        break;
    case ON_TIMED_ENTRY:
        it.record = &frame[at->k];
        it.value = frame[at->e].value;
        /* fall through */
    case ON_ENTRY:
        it.object = place_of(run, at, frame);
        break;
    case ON_CHANNEL:
        it.object = frame[at->b].reference;
        if (it.verb == &verb_send)
            it.message = at->op == OP_SEND ? &frame[at->a] : frame[at->a].reference;
        break;
    case ON_COUNT:
        decode_count(&it, at, frame);
        break;
    case ON_SELECT:
        decode_select(&it, run, at, frame);
        break;
    case ON_TEAM:
        it.record = &process->cobegin->team;
        it.value = process->cobegin->team.size;
        break;
    case ON_SLEEP:
        it.record = &frame[at->c];
        /* fall through */
    case ON_NUMBER:
        it.value = frame[at->a].value;
        break;
    case ON_REFUSAL:
        it.verb = ((const TimedCall *)&frame[at->e])->refused ? it.verb : NULL;
        break;
    case ON_CHOICE:
        decode_choice(&it, selection_of(&run->bytecode->selects[at->b], frame));
    }
    return it;
}

/* ---- Stand-ins. That of a condition or an entry is its type. In a global, the first element of an
 * array stands for the other semaphores, and the start for all channels. The main program's record
 * stands for every local. ---- */

static void *stand_in(const Run *run, const Variable *global, int64_t slot) {
    return global ? (void *)&run->globals[global->slot + slot] : run->main;
}

const void *object_stand_in(const Run *run, const Process *user, const void *object) {
    Location it = locate_nearby(run, user, object);
    const Type *type = it.whole.type ? part_scalar_type(&it.whole, object) : &type_integer;
    if (type->kind == TYPE_CONDITION || type->kind == TYPE_ENTRY)
        return type;
    if (!it.variable || it.variable->routine != MAIN_ROUTINE)
        return stand_in(run, NULL, 0);
    return stand_in(run, it.variable,
                    type->kind == TYPE_CHANNEL ? 0 : part_slot_in_first_element(&it.whole, object));
}

const void *variable_stand_in(const Sync *sync, const void *variable) {
    const Run *run = container_of(sync, Run, sync);
    return stand_in(run, global_at(run, variable), 0);
}

void operation_foresee_change(Outlook *outlook, const Run *run, const Instruction *at) {
    at = original(run, at);
    if (!is_guarded(at) || is_load(at) || at->op == OP_WRITE)
        return;
    const Program *bytecode = run->program->bytecode;
    const Variable *variable = &bytecode->variables[site_of(bytecode, at)->variable];
    vigils_foresee_write(outlook,
                         variable->kind == VARIABLE_VALUE
                             ? stand_in(run, variable->routine == MAIN_ROUTINE ? variable : NULL, 0)
                             : NULL);
}

static void *object_foreseen(const Run *run, const Site *site, int64_t slot) {
    const Type *type = type_innermost(site->type);
    const Variable *variable =
        site->variable == ABSENT ? NULL : &run->bytecode->variables[site->variable];
    if (type->kind == TYPE_CONDITION || type->kind == TYPE_ENTRY)
        return (Type *)type;
    if (!variable || variable->kind != VARIABLE_VALUE)
        return NULL;
    return stand_in(run, variable->routine == MAIN_ROUTINE ? variable : NULL, slot);
}

static Operation accept_foreseen(const Program *bytecode, const SelectInfo *select, int32_t which) {
    for (int32_t i = 0; i < select->alternative_count && !select_gathers(select); i++) {
        const Alternative *alternative = &bytecode->alternatives[select->first_alternative + i];
        if (alternative->kind == ALTERNATIVE_ACCEPT && which-- == 0)
            return (Operation){&verb_accept, .object = (Type *)alternative->type};
    }
    return (Operation){.verb = NULL};
}

Operation operation_foreseen(const Run *run, const Instruction *at, int32_t which) {
    at = original(run, at);
    const Program *bytecode = run->program->bytecode;
    const Site *site = site_of(bytecode, at);
    Form form = rows[at->op].form;
    if (form == ON_SELECT)
        return accept_foreseen(bytecode, &bytecode->selects[at->b], which);
    Operation it = {.verb =
                        which > 0 ? NULL
                        : form == ON_OFFER
                            ? verb_of_option(option_kind_for(bytecode->alternatives[at->d].kind))
                            : rows[at->op].verb};
    if (form == ON_DOOR)
        it.plan = &run->sync.monitors[at->d];
    else if (it.verb && site->type && form != ON_VARIABLE)
        it.object = object_foreseen(run, site, form == ON_SEMAPHORE ? at->k : 0);
    return it;
}
