/* Who waits for what, and in which order. Where it can, loading puts a process back in its queue by
 * running the instruction that blocked it once more, so the queue is built by the code that owns
 * it.
 */
#include <string.h>

#include "runtime/interpreter.h"
#include "runtime/operations.h"
#include "stress/verify/state.h"
#include "sync/exclusivity.h"

void queues_empty(Machine *machine) {
    Run *run = machine->run;
    Sync *sync = &run->sync;
    run->main->waiter.holds = NULL;
    monitors_reset(sync, &run->main->waiter);
    memset(sync->conditions, 0, (size_t)sync->plan.condition_count * sizeof(Condition));
    synchronisers_reset(sync);
    table_clear(&sync->semaphores);
    table_clear(&sync->identities);
    if (timers_count(&machine->worker->timers))
        timers_clear(&machine->worker->timers);
}

static void block_again(Machine *machine, Waiter *waiter) {
    process_of(waiter)->pc--;
    interpreter_run(machine->worker, &waiter->task);
    machine_needs(machine, waiter->state != WAIT_NONE);
}

/* ---- Semaphores ---- */

/* It may have been assigned to since, which wakes nobody. */
static void wait_again(Machine *machine, Waiter *waiter) {
    const Process *process = process_of(waiter);
    Slot *semaphore = process->frame[process->pc[-1].a].reference;
    int64_t value = semaphore->value;
    semaphore->value = 0;
    block_again(machine, waiter);
    semaphore->value = value;
}

static bool is_first_at_semaphore(const Sync *sync, const Waiter *waiter) {
    uint64_t key = waiter->semaphore.key;
    return waiter->state == WAIT_SEMAPHORE &&
           *shard_find(table_shard(&sync->semaphores, key), key) == &waiter->semaphore;
}

static void save_batch(const Machine *machine, Codec *codec, Batch batch) {
    for (Task *task = batch_first(batch); task; task = batch_after(batch, task))
        code_waiter(machine, codec, waiter_of(task));
}

static void code_semaphores(Machine *machine, Codec *codec) {
    if (codec->loading) {
        for (Waiter *waiter; (waiter = code_waiter(machine, codec, NULL));)
            wait_again(machine, waiter);
        return;
    }
    ARRAY_EACH (member, &machine->members) {
        const Waiter *waiter = &member->process->waiter;
        if (is_first_at_semaphore(&machine->run->sync, waiter)) {
            code_waiter(machine, codec, waiter);
            save_batch(machine, codec, waiter->behind);
        }
    }
    code_waiter(machine, codec, NULL);
}

/* ---- Monitors ---- */

static void straighten(WaitQueue *queue) {
    WaitQueue straight = {0};
    for (Waiter *waiter; (waiter = wait_queue_pop(queue));)
        wait_queue_push(&straight, waiter, waiter->rank.priority);
    *queue = straight;
}

static void code_wait_queue(const Machine *machine, Codec *codec, WaitQueue *queue) {
    if (codec->loading) {
        for (Waiter *waiter; (waiter = code_waiter(machine, codec, NULL));)
            wait_queue_push(queue, waiter, code_integer(codec, 0));
        return;
    }
    if (queue->heap)
        straighten(queue);
    for (Task *task = batch_first(queue->in_order); task; task = batch_after(queue->in_order, task))
        code_integer(codec, code_waiter(machine, codec, waiter_of(task))->rank.priority);
    code_waiter(machine, codec, NULL);
}

static void code_conditions(const Machine *machine, Codec *codec) {
    const Sync *sync = &machine->run->sync;
    for (int32_t next = 0;; next++) {
        while (!codec->loading && next < sync->plan.condition_count &&
               !sync->conditions[next].queue.length)
            next++;
        next = code_index(codec, next);
        if (next == sync->plan.condition_count)
            return;
        code_wait_queue(machine, codec, &sync->conditions[next].queue);
    }
}

static void code_claims(const Machine *machine, Codec *codec, Exclusivity *exclusivity) {
    const Sync *sync = &machine->run->sync;
    for (Waiter **link = &exclusivity->first_claim; (*link = code_waiter(machine, codec, *link));) {
        exclusivity->last_claim = *link;
        link = &exclusivity_claim(sync, *link, exclusivity)->next_claim;
    }
}

/* The one that was sent to re-test is the one that no longer awaits. */
static void code_awaiters(const Machine *machine, Codec *codec, Exclusivity *exclusivity) {
    Waiter **link = &exclusivity->awaiters;
    while ((*link = code_waiter(machine, codec, *link))) {
        if ((*link)->state != WAIT_AWAIT)
            exclusivity->testing = link;
        link = &(*link)->next_awaiter;
        if (code_number(codec, exclusivity->untested == link))
            exclusivity->untested = link;
    }
    exclusivity->awaiters_end = link;
}

static void code_exclusivity(const Machine *machine, Codec *codec, Exclusivity *exclusivity) {
    const Waiter *holder = code_waiter(machine, codec, exclusivity_holder(exclusivity));
    code_claims(machine, codec, exclusivity);
    code_wait_queue(machine, codec, &exclusivity->entry_queue);
    if (machine->run->bytecode->uses[OP_AWAIT])
        code_awaiters(machine, codec, exclusivity);
    if (codec->loading)
        exclusivity_publish(exclusivity, holder);
}

/* ---- Synchronisers ---- */

static void load_offers(const Machine *machine, Codec *codec, struct cds_list_head *offers) {
    for (const Waiter *server; (server = code_waiter(machine, codec, NULL));) {
        Offer *offer = &server->selection->offers[code_index(codec, 0)];
        cds_list_del(&offer->link);
        cds_list_add_tail(&offer->link, offers);
    }
}

/* The order of idle servers matters only in that a choice among them is saved as a number. */
static void code_offers(const Machine *machine, Codec *codec, struct cds_list_head *offers) {
    if (offers->next == offers->prev)
        return;
    if (codec->loading) {
        load_offers(machine, codec, offers);
        return;
    }
    for (const struct cds_list_head *link = offers->next; link != offers; link = link->next) {
        const Offer *offer = container_of(link, Offer, link);
        code_waiter(machine, codec, offer->selection->server);
        code_index(codec, offer - offer->selection->offers);
    }
    code_waiter(machine, codec, NULL);
}

static void code_callers(Machine *machine, Codec *codec) {
    const Sync *sync = &machine->run->sync;
    if (codec->loading) {
        for (Waiter *caller; (caller = code_waiter(machine, codec, NULL));)
            block_again(machine, caller);
        return;
    }
    for (const Entry *entry = sync->entries; entry < sync->entries + sync->plan.entry_count;
         entry++)
        for (struct cds_list_head *at = entry->callers.next; at != &entry->callers; at = at->next)
            code_waiter(machine, codec, container_of(at, Waiter, call));
    code_waiter(machine, codec, NULL);
}

/* A timer that was armed for a call can do nothing once that is accepted. */
static void code_rendezvous(const Machine *machine, Codec *codec, Waiter *server) {
    for (Waiter **link = &server->serving; (*link = code_waiter(machine, codec, *link));
         link = &(*link)->outer_caller) {
        const Process *caller = process_of(*link);
        (*link)->server = server;
        if (codec->loading && caller->pc[-1].op == OP_TRY_ENTRY)
            *(TimedCall *)&caller->frame[caller->pc[-1].e] = (TimedCall){0};
    }
}

static void code_synchronisers(Machine *machine, Codec *codec) {
    const Sync *sync = &machine->run->sync;
    for (int32_t i = 0; i < sync->plan.entry_count; i++)
        code_offers(machine, codec, &sync->entries[i].offers);
    code_callers(machine, codec);
    ARRAY_EACH (member, &machine->members)
        if (member->process->waiter.state != WAIT_FINISHED)
            code_rendezvous(machine, codec, &member->process->waiter);
}

/* ---- The rest ---- */

static void code_readers(const Machine *machine, Codec *codec) {
    Input *input = &machine->run->input;
    Waiter *reader = code_waiter(machine, codec, input->reader ? &input->reader->waiter : NULL);
    input->reader = reader ? process_of(reader) : NULL;
    input->open_statements = code_index(codec, input->open_statements);
    if (!codec->loading) {
        save_batch(machine, codec, input->queued);
        code_waiter(machine, codec, NULL);
        return;
    }
    input->queued = (Batch){NULL};
    for (Waiter *waiter; (waiter = code_waiter(machine, codec, NULL));)
        batch_push(&input->queued, &waiter->task);
}

static void wait_at_event(const Process *process, Waiter *waiter) {
    Event *event = (Event *)process->frame[process->pc[-1].a].reference;
    Batch batch = {(Task *)event->batches};
    uint32_t size = event->batches ? event->batches->batch.size : 0;
    batch_push(&batch, &waiter->task);
    waiter->next_batch = NULL;
    waiter->batch.effort = waiter->batch.home = 0;
    waiter->batch.size = size + 1;
    event->batches = waiter;
}

/* The waits whose order is of no account. A select must come before the callers are queued. */
static void load_unordered_waits(Machine *machine) {
    ARRAY_EACH (member, &machine->members) {
        Waiter *waiter = &member->process->waiter;
        if (waiter->state == WAIT_SELECT || waiter->state == WAIT_DELAY)
            block_again(machine, waiter);
        else if (waiter->state == WAIT_EVENT)
            wait_at_event(member->process, waiter);
    }
}

static void take_census(Machine *machine) {
    int64_t census = 0;
    ARRAY_EACH (member, &machine->members) {
        const Waiter *waiter = &member->process->waiter;
        if (waiter->state < WAIT_UNSTARTED)
            census += (waiter->team ? CENSUS_ACTIVE : 0) + (waiter->state ? 0 : CENSUS_READY);
    }
    atomic_store_explicit(&machine->run->sync.census, census, memory_order_relaxed);
}

void queues_code(Machine *machine, Codec *codec) {
    const Sync *sync = &machine->run->sync;
    if (codec->loading)
        load_unordered_waits(machine);
    if (sync->plan.semaphores)
        code_semaphores(machine, codec);
    for (int32_t i = 0; i < sync->plan.monitor_count; i++)
        code_exclusivity(machine, codec, &sync->monitors[i].own);
    if (sync->plan.condition_count)
        code_conditions(machine, codec);
    if (sync->plan.entry_count && !machine_has_failed(machine))
        code_synchronisers(machine, codec);
    if (machine->run->program->reads)
        code_readers(machine, codec);
    if (codec->loading && sync->plan.census)
        take_census(machine);
}
