/* The sanitizer keeps a clock for any address that is released to, so the tokens here are just
 * distinct addresses. Releases are announced before a synchronising instruction, and acquires after
 * it, before the process next touches a variable. Both happen under the observers' lock; native
 * code runs outside it, on all workers at once. */
#include "stress/tsan.h"

#include <inttypes.h>
#include <stdlib.h>

#include "runtime/describe.h"
#include "runtime/observer.h"
#include "sync/exclusivity.h"
#include "sync/team.h"

/* Weak, since the same object is linked into executables that have no sanitizer. */
#define SANITIZER __attribute__((weak))
SANITIZER void *__tsan_get_current_fiber(void);
SANITIZER void *__tsan_create_fiber(unsigned flags);
SANITIZER void __tsan_destroy_fiber(void *fiber);
SANITIZER void __tsan_switch_to_fiber(void *fiber, unsigned flags);
SANITIZER void __tsan_set_fiber_name(void *fiber, const char *name);
SANITIZER void __tsan_acquire(void *address);
SANITIZER void __tsan_release(void *address);
SANITIZER void __tsan_read8_pc(void *address, void *pc);
SANITIZER void __tsan_write8_pc(void *address, void *pc);

enum { NO_SYNC = 1, NAME_BYTES = 64, RESUME_TOKENS = 4096, FIBER_SHARDS = 1 };

typedef struct {
    TableNode node; /* keyed by the process's address */
    struct cds_list_head link;
    void *fiber;
    const void *awaited;
    bool unsettled; /* it has synchronised, and not yet acquired */
    char name[NAME_BYTES];
    /* Tokens. */
    _Alignas(8) char latest; /* all that it had done before its last synchronising instruction */
    _Alignas(8) char children;
} Fiber;

struct Fibers {
    Observer observer;
    Run *run;
    Table table;
    struct cds_list_head all;
    bool *starred; /* for each slot of the main frame, up to the last starred one */
    size_t starred_slots;
    int (*reports)(void);
    atomic_bool raced;
    int64_t resumes[RESUME_TOKENS], active, ready; /* tokens */
};

static void on_fiber(const Fiber *fiber, void (*announce)(void *), const void *token) {
    void *worker = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(fiber->fiber, NO_SYNC);
    announce((void *)token);
    __tsan_switch_to_fiber(worker, NO_SYNC);
}

static void release(const Fiber *fiber, const void *token) {
    on_fiber(fiber, __tsan_release, token);
}

static void acquire(const Fiber *fiber, const void *token) {
    on_fiber(fiber, __tsan_acquire, token);
}

static TableNode **link_of(Fibers *fibers, const Process *process) {
    return shard_find(fibers->table.shards, (uintptr_t)process);
}

/* Without a fiber the verdict would be worthless, and the sanitizer itself dies when memory runs
 * out, so this does too. */
static Fiber *fiber_of(Fibers *fibers, const Process *process) {
    TableNode **link = link_of(fibers, process);
    if (*link)
        return container_of(*link, Fiber, node);
    Fiber *fiber = calloc(1, sizeof *fiber);
    FILE *name = fiber ? fmemopen(fiber->name, NAME_BYTES - 1, "w") : NULL;
    if (!name)
        abort();
    describe_process(name, fibers->run, process);
    fclose(name);
    fiber->fiber = __tsan_create_fiber(0);
    __tsan_set_fiber_name(fiber->fiber, fiber->name);
    shard_insert(fibers->table.shards, link, &fiber->node, (uintptr_t)process);
    cds_list_add(&fiber->link, &fibers->all);
    if (!process_is_main(process)) /* which has been at its coend since it started this one */
        acquire(fiber, &fiber_of(fibers, process_of(process->waiter.team->parent))->latest);
    return fiber;
}

static void retire(Fibers *fibers, Fiber *fiber) {
    TableNode **link = shard_find(fibers->table.shards, fiber->node.key);
    if (*link)
        shard_remove(fibers->table.shards, link);
    cds_list_del(&fiber->link);
    __tsan_destroy_fiber(fiber->fiber);
    free(fiber);
}

static void for_each_hold(const Fibers *fibers, const Fiber *fiber, const Process *process,
                          void (*announce)(const Fiber *, const void *)) {
    for (const Hold *hold = process->waiter.holds; hold; hold = hold->outer)
        announce(fiber, hold_exclusivity(&fibers->run->sync, hold));
}

static void settle(Fibers *fibers, Fiber *fiber, const Process *process) {
    if (!fiber->unsettled)
        return;
    for_each_hold(fibers, fiber, process, acquire);
    if (process->waiter.serving)
        acquire(fiber, &fiber_of(fibers, process_of(process->waiter.serving))->latest);
    if (fiber->awaited)
        acquire(fiber, fiber->awaited);
    fiber->awaited = NULL;
    fiber->unsettled = false;
}

/* Odd and even rounds have a token each, so a slow process acquires nothing from the next round. */
static const void *round_token(const Event *event, bool odd_round) {
    return (const int64_t *)event + odd_round;
}

static void before_event(Fiber *fiber, const Process *process, Opcode op) {
    const Event *event = event_at(process);
    const Enrolment *enrolment = event_enrolment(&process->waiter, event);
    if (op == OP_EVENT_AWAIT && enrolment)
        fiber->awaited = round_token(event, enrolment->odd_round);
    if (op == OP_EVENT_SYNC)
        fiber->awaited = round_token(event, event->odd_round);
    if (op != OP_EVENT_AWAIT)
        release(fiber, round_token(event, event->odd_round));
}

static void before_end(Fibers *fibers, const Fiber *fiber, const Process *process) {
    const Enrolment *enrolments = waiter_enrolments(&process->waiter);
    for (unsigned i = 0; i < process->waiter.enrolment_count; i++)
        if (enrolments[i].state != ENROLMENT_RESIGNED)
            release(fiber, round_token(enrolments[i].event, enrolments[i].event->odd_round));
    if (!process_is_main(process))
        release(fiber, &fiber_of(fibers, process_of(process->waiter.team->parent))->children);
}

static const void *resume_token(const Fibers *fibers, uint64_t number) {
    return &fibers->resumes[number % RESUME_TOKENS];
}

static void before_instruction(Fibers *fibers, Fiber *fiber, const Process *process) {
    const Instruction *at = process->pc;
    const Slot *operand = &process->frame[at->a == ABSENT ? 0 : at->a];
    if (at->op == OP_WAIT && __atomic_load_n(&operand->reference->value, __ATOMIC_SEQ_CST) > 0)
        acquire(fiber, operand->reference);
    if (at->op == OP_SIGNAL)
        release(fiber, operand->reference);
    if (at->op == OP_RESUME || at->op == OP_TRANSFER)
        release(fiber, resume_token(fibers, (uint64_t)operand->value));
    if (at->op == OP_SUSPEND || at->op == OP_TRANSFER)
        fiber->awaited = resume_token(fibers, process_identity(process)->node.key);
    if (at->op == OP_COEND)
        fiber->awaited = &fiber->children;
    if (at->op == OP_END)
        before_end(fibers, fiber, process);
    if (at->op >= OP_EVENT_SYNC && at->op <= OP_EVENT_RESIGN)
        before_event(fiber, process, at->op);
}

static bool may_wake_and_go_on(Opcode op) {
    return op == OP_SIGNAL || op == OP_LEAVE || op == OP_REPLY || op == OP_RESUME ||
           op == OP_TRANSFER || op == OP_EVENT_ARRIVE || op == OP_EVENT_RESIGN;
}

/* Whoever reads a count comes after the starts, ends, waits and wake-ups that it shows. */
static void before_census(Fibers *fibers, const Fiber *fiber, Opcode op) {
    if (op == OP_ACTIVE || op == OP_READY)
        acquire(fiber, &fibers->active);
    if (op == OP_READY)
        acquire(fiber, &fibers->ready);
    if (op == OP_COEND && fibers->run->sync.plan.census)
        release(fiber, &fibers->active);
    /* A waker may go on into native code, and its count be read, before its step is reported. */
    if (may_wake_and_go_on(op) && fibers->run->bytecode->uses[OP_READY])
        release(fiber, &fibers->ready);
}

static void before(Observer *observer, Run *run, Process *process) {
    (void)run;
    Fibers *fibers = (Fibers *)observer;
    Fiber *fiber = fiber_of(fibers, process);
    settle(fibers, fiber, process);
    if (process->pc->op == OP_DOOR || !(opcode_info[process->pc->op].flags & OPFLAG_SWITCH))
        return;
    fiber->unsettled = true;
    before_instruction(fibers, fiber, process);
    before_census(fibers, fiber, process->pc->op);
    for_each_hold(fibers, fiber, process, release);
    release(fiber, &fiber->latest);
}

/* One that has not run yet gets its fiber, and its parent's past, when it does. Those at an event
 * acquire from the event, since the last to arrive is no different from the others. */
static void woke(Observer *observer, Run *run, Process *waker, Process *woken) {
    (void)run;
    Fibers *fibers = (Fibers *)observer;
    if (*link_of(fibers, woken) && woken->waiter.state != WAIT_EVENT)
        acquire(fiber_of(fibers, woken), &fiber_of(fibers, waker)->latest);
}

static void after(Observer *observer, Run *run, Process *process) {
    Fibers *fibers = (Fibers *)observer;
    Fiber *fiber = fiber_of(fibers, process);
    bool finished = process->waiter.state == WAIT_FINISHED;
    if (run->sync.plan.census && process->waiter.state != WAIT_NONE)
        release(fiber, finished ? &fibers->active : &fibers->ready);
    if (finished)
        retire(fibers, fiber);
}

static void retire_all_but(Fibers *fibers, Fiber *heir) {
    for (struct cds_list_head *at = fibers->all.next, *next; at != &fibers->all; at = next) {
        Fiber *fiber = container_of(at, Fiber, link);
        next = at->next;
        if (fiber == heir)
            continue;
        if (heir) {
            acquire(fiber, &fiber->children);
            release(fiber, &heir->children);
        }
        retire(fibers, fiber);
    }
}

static void stopping_all(Observer *observer, Run *run, Process *stopper) {
    (void)stopper;
    retire_all_but((Fibers *)observer, fiber_of((Fibers *)observer, run->main));
}

static void *entering_native(Observer *observer, Process *process) {
    Fiber *fiber = fiber_of((Fibers *)observer, process);
    settle((Fibers *)observer, fiber, process);
    return fiber;
}

/* Other processes are running, so only the main frame can be searched for the address. */
static void tell(Fibers *fibers, const Fiber *fiber, const Instruction *at, const void *address,
                 bool writes) {
    const Run *run = fibers->run;
    const Site *site = site_of(run->program->bytecode, at);
    char *text = NULL;
    size_t length = 0;
    fibers->raced = true;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        return;
    fprintf(out, "%s:%" PRId32 ": data race on ", run->bytecode->file_name, site->line);
    if (!describe_global(out, run, address))
        fputs(run->bytecode->variables[site->variable].name, out);
    fprintf(out, ", which %s %s here\n", fiber->name, writes ? "writes" : "reads");
    if (fclose(out) == 0)
        run->options.log(run->options.context, text, length);
    free(text);
}

static void accessed(Observer *observer, void *token, const Instruction *at, void *address,
                     void *code) {
    Fibers *fibers = (Fibers *)observer;
    const Fiber *fiber = token;
    bool writes = at->op == OP_SET_SHARED || at->op == OP_SET_SHARED_AT;
    uintptr_t slot = ((uintptr_t)address - (uintptr_t)fibers->run->globals) / sizeof(Slot);
    if (slot < fibers->starred_slots && fibers->starred[slot]) {
        (writes ? release : acquire)(fiber, address);
        return;
    }
    int reports = fibers->reports();
    void *worker = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(fiber->fiber, NO_SYNC);
    (writes ? __tsan_write8_pc : __tsan_read8_pc)(address, code);
    __tsan_switch_to_fiber(worker, NO_SYNC);
    if (fibers->reports() != reports)
        tell(fibers, fiber, at, address, writes);
}

static bool find_starred(Fibers *fibers, const Program *bytecode) {
    const Variable *end = bytecode->variables + bytecode->variable_count;
    for (const Variable *variable = bytecode->variables; variable < end; variable++)
        if (variable->starred)
            fibers->starred_slots = (size_t)variable->slot + (size_t)variable->length;
    fibers->starred = calloc(fibers->starred_slots + 1, sizeof(bool));
    for (const Variable *variable = bytecode->variables; variable < end; variable++)
        for (int32_t i = 0; fibers->starred && variable->starred && i < variable->length; i++)
            fibers->starred[variable->slot + i] = true;
    return fibers->starred != NULL;
}

Fibers *fibers_new(Run *run, int (*reports)(void)) {
    Fibers *fibers = calloc(1, sizeof *fibers);
    if (!fibers)
        return NULL;
    fibers->observer = (Observer){.before = before,
                                  .woke = woke,
                                  .after = after,
                                  .stopping_all = stopping_all,
                                  .entering_native = entering_native,
                                  .accessed = accessed};
    fibers->run = run;
    fibers->reports = reports;
    CDS_INIT_LIST_HEAD(&fibers->all);
    if (!table_init(&fibers->table, FIBER_SHARDS) || !find_starred(fibers, run->bytecode)) {
        fibers_free(fibers);
        return NULL;
    }
    run_observe(run, &fibers->observer);
    return fibers;
}

bool fibers_have_raced(const Fibers *fibers) {
    return fibers && fibers->raced;
}

void fibers_free(Fibers *fibers) {
    if (!fibers)
        return;
    retire_all_but(fibers, NULL);
    table_free(&fibers->table);
    free(fibers->starred);
    free(fibers);
}
