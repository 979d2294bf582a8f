#include "runtime/native/lazy.h"

#include "runtime/core/cobegin.h"
#include "runtime/core/stack.h"
#include "sync/atomic.h"
#include "sync/exclusivity.h"

enum {
    FUSE = 1000,       /* in the budget's units: about what it takes to steal a process */
    ENDS_THAT_PAY = 4, /* so many lazy children save what one promotion costs */
    MOST_WARINESS = 255,
};

_Static_assert(sizeof(Process) + sizeof(struct Extent *) <= LODGING_SLOTS * sizeof(Slot),
               "a lodger's record fits below its frame");

/* Lazy children are not counted against the limit on processes, so it must be far off. */
static bool is_near_the_limit(const Run *run) {
    return atomic_load_explicit(&run->processes.left, memory_order_relaxed) <
           (int64_t)run->options.workers * (MOST_NOTES + MOST_NOTED_AT_ONCE);
}

/* Promotion is to wait for the end of the slice, unless a worker is idle. */
static void set_fuse(Laziness *laziness, Worker *worker) {
    sched_lift_moment(worker);
    int64_t left = worker->budget + laziness->withheld;
    worker->budget = left > FUSE && sched_wants_spawns(worker) ? FUSE : left;
    laziness->withheld = left - worker->budget;
}

bool lazy_begin(Laziness *laziness, Core *core, const Process *process) {
    Worker *worker = core->sync.worker;
    if (laziness->refusals) {
        laziness->refusals--;
        return false;
    }
    if (core->sync.watched || sched_is_elder(worker, &process->waiter.task) ||
        is_near_the_limit(core->run))
        return false;
    set_fuse(laziness, worker);
    laziness->has_begun = true;
    return true;
}

/* Children that block, or are long, need records anyway, and those are cheaper made at once. */
static void learn_from_promotion(Laziness *laziness, const Core *core) {
    bool has_paid = core->lazy_ends - laziness->ends >= ENDS_THAT_PAY;
    laziness->ends = core->lazy_ends;
    laziness->refusals = laziness->wariness = has_paid ? 0 : laziness->wariness;
    if (!has_paid && laziness->wariness < MOST_WARINESS)
        laziness->wariness = 2 * laziness->wariness + 1;
}

/* The notes of one cobegin. */
typedef struct {
    const Slot *own;
    const Slot *running; /* or NULL if it is still launching */
    const Slot *pending, *end;
    const Instruction *coend;
    uint64_t ended;
    size_t pending_bytes;
} Fork;

static const Instruction *instruction_of(const Run *run, const Slot *note) {
    return &run->program->bytecode->code[note->value];
}

static const Slot *note_after(const Run *run, const Slot *launch) {
    const Routine *routine = &run->bytecode->routines[instruction_of(run, launch)->b];
    return launch + lazy_notes_for(run->bytecode, routine);
}

NativeResult lazy_run_children(Core *core, Native *native, Word *fork, Slot *room, Word budget) {
    const Run *run = core->run;
    Slot *own = (Slot *)fork, *top = (Slot *)native->notes + native->lazy;
    Slot *frame = room + LODGING_SLOTS;
    uint64_t ended = 0;
    own[NOTE_CHILD_FRAME].reference = frame;
    for (const Slot *note = own + NOTES_OF_COBEGIN; note < top;
         note = note_after(run, note), ended++) {
        const Routine *routine = &run->bytecode->routines[instruction_of(run, note)->b];
        own[NOTE_RUNNING].value = note - own;
        cobegin_pass_arguments(run->bytecode, routine, note + HEADER_SLOTS, frame);
        NativeResult result = run_sections(native, (Word *)frame, routine->entry, budget);
        if (result.budget == STOPPED)
            return result;
        budget = result.budget;
    }
    core->lazy_ends += ended;
    return (NativeResult){0, budget};
}

static Fork read_fork(const Run *run, const Slot *own, const Slot *top) {
    Fork fork = {own, own[NOTE_RUNNING].value ? own + own[NOTE_RUNNING].value : NULL,
                 .end = own + NOTES_OF_COBEGIN};
    for (; fork.running && fork.end < fork.running; fork.end = note_after(run, fork.end))
        fork.ended++;
    fork.pending = fork.end = fork.running ? note_after(run, fork.running) : fork.end;
    for (; fork.end < top && instruction_of(run, fork.end)->op == OP_LAUNCH;
         fork.end = note_after(run, fork.end))
        fork.pending_bytes +=
            cobegin_record_bytes(run->program, instruction_of(run, fork.end), true);
    for (fork.coend = instruction_of(run, own); fork.coend->op != OP_COEND;)
        fork.coend++;
    return fork;
}

static Outcome make_pending(Core *core, Process *parent, const Fork *fork) {
    const Run *run = core->run;
    Outcome outcome = cobegin_open_with_room(core, parent, fork->pending_bytes);
    for (const Slot *note = fork->pending; note < fork->end && outcome == OUTCOME_DONE;
         note = note_after(run, note))
        outcome = cobegin_add(core, parent, instruction_of(run, note), note + HEADER_SLOTS);
    return outcome;
}

/* Once others are queued for it, the word changes only under the lock. */
static void rename_holder(SyncContext *context, const Hold *hold, Waiter *from, Waiter *to) {
    Exclusivity *exclusivity = hold_exclusivity(context->sync, hold);
    DELICATE();
    if (atomic_compare_exchange_strong(&exclusivity->word, &(uintptr_t){(uintptr_t)from},
                                       (uintptr_t)to))
        return;
    Guard guard = exclusivity_lock(context->sync, hold, false);
    exclusivity_publish(exclusivity, to);
    exclusivity_unlock(context, guard);
}

/* What a child took in its ancestor's name. No cobegin is lazy within a monitor or an atomic
 * statement, so it is all the innermost child's. */
static void pass_on_locks(SyncContext *context, Waiter *ancestor, Waiter *child) {
    child->holds = ancestor->holds;
    ancestor->holds = NULL;
    for (const Hold *hold = child->holds; hold; hold = hold->outer)
        if (hold->owns)
            rename_holder(context, hold, ancestor, child);
    if (atomics_are_held_by(context->sync, ancestor))
        atomic_store_explicit(&context->sync->atomics->holder, child, memory_order_relaxed);
}

static void stand_at(const Run *run, Process *parent, const Fork *fork, const Instruction *at) {
    parent->frame = fork->own[NOTE_PARENT_FRAME].reference;
    parent->pc = &run->bytecode->code[at - run->program->bytecode->code];
}

static Outcome start_around_running(Core *core, Process **process, const Fork *fork) {
    Run *run = core->run;
    Process *parent = *process;
    stand_at(run, parent, fork, fork->coend + 1);
    Outcome outcome =
        cobegin_lodge(core, parent, instruction_of(run, fork->running),
                      fork->running + HEADER_SLOTS, fork->own[NOTE_CHILD_FRAME].reference);
    if (outcome != OUTCOME_DONE)
        return outcome;
    *process = parent->cobegin->lodger;
    core->lazy_ends += fork->ended;
    cobegin_start(core, parent);
    return OUTCOME_DONE;
}

static Outcome promote_all(Core *core, const Slot *note, const Slot *top, Process **process) {
    while (note < top) {
        Fork fork = read_fork(core->run, note, top);
        Outcome outcome = make_pending(core, *process, &fork);
        if (outcome == OUTCOME_DONE && fork.running)
            outcome = start_around_running(core, process, &fork);
        if (outcome != OUTCOME_DONE) {
            stand_at(core->run, *process, &fork, instruction_of(core->run, note));
            stack_go_back_to(*process, (*process)->frame);
            return outcome;
        }
        note = fork.end;
    }
    return OUTCOME_DONE;
}

Outcome lazy_promote(Laziness *laziness, Core *core, Native *native, Process **process) {
    Process *ancestor = *process;
    const Slot *notes = (Slot *)native->notes;
    Outcome outcome = promote_all(core, notes, notes + native->lazy, process);
    native->lazy = 0;
    if (*process != ancestor)
        pass_on_locks(&core->sync, &ancestor->waiter, &(*process)->waiter);
    learn_from_promotion(laziness, core);
    return outcome;
}
