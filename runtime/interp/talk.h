/* The instructions by which processes most often block and wake one another, for the interpreter
 * and the relay alike. The caller has stored the process's frame, and the next instruction as its
 * pc. */
#ifndef PEAL_RUNTIME_INTERP_TALK_H
#define PEAL_RUNTIME_INTERP_TALK_H

#include "runtime/interp/perform.h"
#include "sync/convoy.h"
#include "sync/monitor.h"
#include "sync/semaphore.h"

/* For a process that is queued as ready on this worker, and so cannot have run yet. */
static inline Outcome put_off(Process *process) {
    process->pc--;
    return OUTCOME_BLOCKED;
}

static inline Outcome talk_wait(Core *core, Process *process, const Instruction *wait, Slot *frame,
                                bool stepping) {
    int64_t *variable = &frame[wait->a].reference->value;
    if (!stepping && convoy_avoided_at_semaphore(&core->sync, &process->waiter, variable))
        return put_off(process);
    return (Outcome)semaphore_wait(&core->sync, &process->waiter, variable);
}

static inline Outcome talk_enter(Core *core, Process *process, const Instruction *enter,
                                 Slot *frame, bool stepping) {
    Monitor *monitor = (Monitor *)place_of(core->run, enter, frame);
    if (!stepping && convoy_avoided_at_monitor(&core->sync, &process->waiter, monitor, enter->e))
        return put_off(process);
    return (Outcome)monitor_enter(&core->sync, &process->waiter, monitor, enter->d,
                                  (Hold *)&frame[enter->a]);
}

static inline Outcome talk_call_entry(Core *core, Process *process, const Instruction *call,
                                      Slot *frame) {
    if (unlikely(process_is_main(process)))
        return FAULT_NO_CONCURRENCY;
    return (Outcome)entry_call(&core->sync, &process->waiter,
                               (Entry *)place_of(core->run, call, frame),
                               level_of_call(call, frame));
}

/* For a send or a receive, of a whole or not. */
static inline Outcome talk_on_channel(ChannelOperation *operation, Core *core, Process *process,
                                      const Instruction *is, Slot *frame, bool is_whole) {
    Slot *message = is_whole ? frame[is->a].reference : &frame[is->a];
    return (Outcome)operation(&core->sync, &process->waiter, (Channel *)frame[is->b].reference,
                              (ChannelShape){(uint32_t)is->d, is_whole ? (uint32_t)is->k : 1},
                              &message->value, (Offer *)&frame[is->e]);
}

#endif
