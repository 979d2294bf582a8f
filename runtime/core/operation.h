/* What an instruction does that other processes can see. The table in operation.c is the only thing
 * between the opcodes and whoever reports on a run or searches its schedules. */
#ifndef PEAL_RUNTIME_CORE_OPERATION_H
#define PEAL_RUNTIME_CORE_OPERATION_H

#include "runtime/core/run.h"

/* Those that belong to no kind of synchronisation object. */
extern const Verb verb_read, verb_write, verb_print, verb_dump, verb_give_way, verb_draw;
extern const Verb verb_count_active, verb_count_ready, verb_read_clock, verb_time_out;
extern const Verb verb_read_number, verb_read_byte, verb_read_line, verb_read_text, verb_read_block;
extern const Verb verb_test_eof, verb_test_eoln, verb_seek_eof, verb_stop, verb_halt;

/* What a process that is not running is blocked in, or else is about to do. */
Operation process_operation(const Run *run, const Process *process);

/* The type of the value in the operation that an instruction makes: integer unless it is a shared
 * access. part.h has its size. Every scalar has an address of its own, whichever way it is reached,
 * and for an action that no instruction names, owner.h finds the type from that. */
const Type *access_type(const Run *run, const Instruction *at);

/* Neither ever races: an access to an atomic variable, and a read for the condition of a `when`. */
bool access_is_atomic(const Run *run, const Instruction *at);
bool access_is_test(const Run *run, const Instruction *at);

/* Notes any variable that an instruction could change under the eyes of a `when`. */
void operation_foresee_change(Outlook *outlook, const Run *run, const Instruction *at);

/* For SyncPlan. */
const void *variable_stand_in(const Sync *sync, const void *variable);

/* What an instruction could do in any process; a select may do several things, for `which` from 0
 * until there is no verb. The object is a *stand-in* for all that the text does not tell apart, and
 * is NULL if it could be any semaphore or channel. */
Operation operation_foreseen(const Run *run, const Instruction *at, int32_t which);

/* For a semaphore, a channel, a condition or an entry that `user` can reach. */
const void *object_stand_in(const Run *run, const Process *user, const void *object);

/* After the step that made it: whether its process has blocked or ended, if only to be woken. */
static inline bool operation_has_ended_turn(const Operation *operation) {
    return operation->self->state != WAIT_NONE || (operation->verb && operation->verb->ends_turn);
}

/* The kind of the synchronisation object that a variable is, or NULL. */
const SyncKind *variable_object_kind(const Variable *variable);

#endif
