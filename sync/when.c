#include "sync/when.h"

#include <stdlib.h>

enum { MOST_NAMED = 6 };

/* Those of one variable make a ring, and one of them is in the table. */
typedef struct {
    TableNode node;
    Link ring;
    Vigil *vigil;
    void *variable;
} Watch;

typedef enum { STAGE_WATCHING, STAGE_DUE, STAGE_IN_ROUND, STAGE_AWAKE } Stage;

struct Vigil {
    Link link;
    Waiter *waiter;
    uint64_t ticket;
    Stage stage;
    size_t count, capacity; /* it has watches only while it is watching */
    Watch *watches;
};

/* An address that stands for the variable, and that it does not use as a semaphore. */
static const void *mark_of(const void *variable) {
    return (const char *)variable + ((uintptr_t)variable % 2 ? -1 : 1);
}

static TableNode **find(const Vigils *vigils, const void *variable) {
    return shard_find(vigils->watches.shards, (uintptr_t)variable);
}

/* ---- Watches ---- */

static void watch(Vigils *vigils, Vigil *vigil, void *variable) {
    TableNode **link = find(vigils, variable);
    Watch *it = &vigil->watches[vigil->count++];
    *it = (Watch){.vigil = vigil, .variable = variable};
    Ring ring = {*link ? &container_of(*link, Watch, node)->ring : NULL};
    if (!*link)
        shard_insert(vigils->watches.shards, link, &it->node, (uintptr_t)variable);
    ring_push(&ring, &it->ring);
}

static void unwatch(Vigils *vigils, Watch *it) {
    TableNode **link = find(vigils, it->variable);
    Watch *heir = container_of(it->ring.next, Watch, ring);
    if (heir == it) {
        shard_remove(vigils->watches.shards, link);
    } else if (*link == &it->node) {
        heir->node = it->node;
        *link = &heir->node;
    }
    ring_remove(&(Ring){&heir->ring}, &it->ring);
}

static void free_watches(Allowance *payer, Vigil *vigil) {
    if (vigil->watches)
        memory_free(payer, vigil->watches, vigil->capacity * sizeof(Watch));
}

static bool make_room(Allowance *payer, Vigil *vigil, size_t count) {
    if (count <= vigil->capacity)
        return true;
    Watch *watches = memory_allocate(payer, count * sizeof(Watch));
    if (!watches)
        return false;
    free_watches(payer, vigil);
    vigil->watches = watches;
    vigil->capacity = count;
    return true;
}

/* ---- Vigils ---- */

static Vigil *new_vigil(SyncContext *context, Vigils *vigils, Waiter *waiter) {
    size_t count = (size_t)vigils->count + 1;
    Vigil *vigil = ARRAY_RESERVE(&vigils->round, count) && ARRAY_RESERVE(&vigils->due, count)
                       ? memory_allocate(context->memory, sizeof *vigil)
                       : NULL;
    if (!vigil)
        return NULL;
    *vigil = (Vigil){.waiter = waiter, .ticket = vigils->tickets++};
    ring_push(&vigils->all, &vigil->link);
    vigils->count++;
    vigils->payer = context->memory;
    return waiter->vigil = vigil;
}

static void end_vigil(Allowance *payer, Vigils *vigils, Vigil *vigil) {
    ring_remove(&vigils->all, &vigil->link);
    vigils->count--;
    free_watches(payer, vigil);
    memory_free(payer, vigil, sizeof *vigil);
}

bool vigils_init(Vigils *vigils) {
    *vigils = (Vigils){0};
    return table_init(&vigils->watches, 1);
}

void vigils_clear(Vigils *vigils) {
    while (vigils->count)
        end_vigil(vigils->payer, vigils, container_of(vigils->all.first, Vigil, link));
    table_clear(&vigils->watches);
    vigils->awake = NULL;
    vigils->round.count = vigils->due.count = 0;
}

void vigils_free(Vigils *vigils) {
    if (vigils->count)
        vigils_clear(vigils);
    table_free(&vigils->watches);
    free((void *)vigils->round.items);
    free((void *)vigils->due.items);
    free((void *)vigils->reads.items);
}

bool vigils_add(SyncContext *context, Vigils *vigils, Waiter *self) {
    bool is_retest = vigils->awake && vigils->awake->waiter == self;
    Vigil *vigil = is_retest ? vigils->awake : new_vigil(context, vigils, self);
    if (!vigil || !make_room(context->memory, vigil, vigils->reads.count))
        return false;
    if (is_retest)
        vigils->awake = NULL;
    vigil->stage = STAGE_WATCHING;
    self->vigil = vigil;
    ARRAY_EACH (variable, &vigils->reads)
        watch(vigils, vigil, *variable);
    return true;
}

/* A test comes after the writes that it sees. */
bool vigils_note_read(SyncContext *context, Vigils *vigils, Waiter *self, void *variable) {
    ANNOUNCE(context, ACQUIRE, self, mark_of(variable), NULL);
    return ARRAY_PUSH(&vigils->reads, variable);
}

void vigils_note_write(SyncContext *context, Vigils *vigils, Waiter *self, const void *variable,
                       bool has_changed) {
    if (context->sync->plan.whens)
        ANNOUNCE(context, RELEASE, self, mark_of(variable), NULL);
    for (TableNode *node; has_changed && vigils->count && (node = *find(vigils, variable));) {
        Vigil *vigil = container_of(node, Watch, node)->vigil;
        sched_charge(context->worker, (int64_t)vigil->count);
        while (vigil->count)
            unwatch(vigils, &vigil->watches[--vigil->count]);
        vigil->stage = STAGE_DUE;
        vigils->due.items[vigils->due.count++] = vigil;
    }
}

/* ---- Rounds ---- */

static int youngest_first(const void *left, const void *right) {
    uint64_t a = (*(Vigil *const *)left)->ticket, b = (*(Vigil *const *)right)->ticket;
    return (a < b) - (a > b);
}

static void begin_round(Vigils *vigils) {
    while (vigils->due.count) {
        Vigil *vigil = vigils->due.items[--vigils->due.count];
        vigil->stage = STAGE_IN_ROUND;
        vigils->round.items[vigils->round.count++] = vigil;
    }
    if (vigils->round.count > 1)
        qsort((void *)vigils->round.items, vigils->round.count, sizeof(Vigil *), youngest_first);
}

/* One that is awake holds the lock for nothing but its test, and is still awake only if it passed.
 */
void vigils_move_on(SyncContext *context, Vigils *vigils, const Waiter *holder) {
    if (vigils->awake && vigils->awake->waiter != holder)
        return;
    if (vigils->awake)
        end_vigil(context->memory, vigils, vigils->awake);
    if (!vigils->round.count)
        begin_round(vigils);
    vigils->awake = vigils->round.count ? vigils->round.items[--vigils->round.count] : NULL;
    if (vigils->awake) {
        vigils->awake->stage = STAGE_AWAKE;
        sync_wake(context, vigils->awake->waiter);
    }
}

/* ---- For its table ---- */

static void save_vigil(Coder *coder, const Vigil *vigil) {
    code_waiter(coder, vigil->waiter);
    code_number(coder->codec, vigil->stage);
    code_number(coder->codec, vigil->count);
    for (size_t i = 0; i < vigil->count; i++)
        coder->code_reference(coder, vigil->watches[i].variable,
                              map_get(coder->indexes, (uintptr_t)vigil->waiter));
}

static bool load_vigil(Coder *coder, Vigils *vigils, Waiter *waiter) {
    Stage stage = (Stage)code_number(coder->codec, 0);
    size_t count = code_number(coder->codec, 0);
    Vigil *vigil = new_vigil(coder->context, vigils, waiter);
    if (!vigil || !make_room(coder->context->memory, vigil, count))
        return false;
    while (vigil->count < count)
        watch(vigils, vigil, coder->code_reference(coder, NULL, 0));
    vigil->stage = stage;
    if (stage == STAGE_DUE)
        vigils->due.items[vigils->due.count++] = vigil;
    else if (stage == STAGE_IN_ROUND)
        vigils->round.items[vigils->round.count++] = vigil;
    else if (stage == STAGE_AWAKE)
        vigils->awake = vigil;
    return true;
}

void vigils_code(Coder *coder, Vigils *vigils) {
    if (!coder->codec->loading) {
        RING_EACH(at, &vigils->all)
        save_vigil(coder, container_of(at, Vigil, link));
        code_waiter(coder, NULL);
        return;
    }
    for (Waiter *waiter; !coder->codec->failed && (waiter = code_waiter(coder, NULL));)
        coder->codec->failed |= !load_vigil(coder, vigils, waiter);
    if (vigils->round.count > 1)
        qsort((void *)vigils->round.items, vigils->round.count, sizeof(Vigil *), youngest_first);
}

static bool is_among(void *const *variables, size_t count, const void *variable) {
    while (count > 0 && variables[count - 1] != variable)
        count--;
    return count > 0;
}

void vigil_describe(Namer *namer, const Operation *wait) {
    const Vigil *vigil = wait->self->vigil;
    void *named[MOST_NAMED + 1];
    size_t count = 0;
    for (size_t i = 0; i < vigil->count && count <= MOST_NAMED; i++)
        if (!is_among(named, count, vigil->watches[i].variable))
            named[count++] = vigil->watches[i].variable;
    fputs(vigil->stage != STAGE_WATCHING ? "waits to test its when again"
          : count                        ? "waits in a when for a change of "
                                         : "waits in a when whose condition nobody can change",
          namer->out);
    for (size_t i = 0; i < count && i < MOST_NAMED; i++) {
        fputs(i == 0 ? "" : i + 1 < count ? ", " : " or ", namer->out);
        namer->object(namer, named[i]);
    }
    fputs(count > MOST_NAMED ? " or more" : "", namer->out);
}

void vigils_foresee_write(Outlook *outlook, const void *variable) {
    outlook_add(outlook, variable ? mark_of(variable) : &outlook->sync->atomics);
}

bool vigil_may_end(const Outlook *outlook, const Operation *wait) {
    const Sync *sync = outlook->sync;
    const Vigil *vigil = wait->self->vigil;
    if (vigil->stage != STAGE_WATCHING || sync->plan.rewrites_guarded ||
        outlook_count(outlook, &sync->atomics))
        return true;
    for (size_t i = 0; i < vigil->count; i++)
        if (outlook_count(outlook, mark_of(sync->plan.stand_in(sync, vigil->watches[i].variable))))
            return true;
    return false;
}
