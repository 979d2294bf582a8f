/* The observer that turns a run's steps into records. A wait or a hold is recorded when it ends, so
 * until then it is kept here, with the process or the monitor. */
#include "stress/trace.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/cobegin.h"
#include "runtime/describe.h"
#include "runtime/observer.h"
#include "runtime/operations.h"
#include "stress/trace/picture.h"
#include "stress/trace/words.h"

enum {
    LONGEST_TEXT = 256,
    ARROWS_PER_STEP = 64, /* one step can start or wake a million processes */
    UNSEEN_WAITS = 1000,  /* shown at the end, of processes whose steps were all dropped */
};

/* A process that is alive. */
typedef struct {
    TableNode node;                  /* keyed by its address */
    struct cds_list_head everybody;  /* in order of lane */
    struct cds_list_head conditions; /* with the others that wait on its monitor's conditions */
    const Process *process;
    Lane *lane;
    WaitState state;
    Record wait; /* in a rendezvous, `other` is the server */
    int32_t entry;
} Actor;

typedef struct {
    Actor *holder;
    uint64_t since;
    int32_t line;
    struct cds_list_head conditions;
} Seat;

struct Trace {
    Observer observer;
    Run *run;
    Log log;
    Table actors;
    struct cds_list_head everybody;
    Seat *seats; /* one for each monitor */
    FILE *pen;   /* writes into `text` */
    char text[LONGEST_TEXT];
    bool faulted;
    uint64_t fault_step;

    /* The step under way. */
    const Instruction *at;
    const Condition *signalled;
    int64_t waiters_before;
    unsigned arrows;
    bool woke_itself;
};

static FILE *begin_text(Trace *trace) {
    rewind(trace->pen);
    return trace->pen;
}

static const char *end_text(Trace *trace) {
    fflush(trace->pen);
    long length = ftell(trace->pen);
    trace->text[length >= 0 && length < LONGEST_TEXT ? length : LONGEST_TEXT - 1] = '\0';
    return trace->text;
}

static int32_t line_of(const Trace *trace, const Instruction *at) {
    return site_of(trace->run->bytecode, at)->line;
}

/* Makes the actor when the process is first seen. NULL if memory runs out. */
static Actor *actor_of(Trace *trace, const Process *process) {
    TableNode **link = shard_find(trace->actors.shards, (uintptr_t)process);
    if (*link)
        return container_of(*link, Actor, node);
    describe_process(begin_text(trace), trace->run, process);
    Lane *lane = log_new_lane(&trace->log, end_text(trace),
                              process_is_main(process) ? 0 : trace->run->steps + 1);
    Actor *actor = lane ? calloc(1, sizeof *actor) : NULL;
    if (!actor) {
        trace->log.failed = true;
        lane_release(lane);
        return NULL;
    }
    actor->process = process;
    actor->lane = lane;
    shard_insert(trace->actors.shards, link, &actor->node, (uintptr_t)process);
    cds_list_add_tail(&actor->everybody, &trace->everybody);
    return actor;
}

static void add_arrow(Trace *trace, RecordKind kind, Lane *from, Lane *to) {
    uint64_t step = trace->run->steps;
    if (trace->arrows++ < ARROWS_PER_STEP)
        log_add(&trace->log,
                (Record){kind, line_of(trace, trace->at), ABSENT, step, step + 1, from, to, NULL},
                NULL);
    else
        trace->log.dropped++;
}

/* ---- Waits ---- */

static bool is_at_monitor(WaitState state) {
    return state == WAIT_ENTRY_QUEUE || state == WAIT_RETURNING || state == WAIT_CONDITION ||
           state == WAIT_AWAIT;
}

static void begin_wait(Trace *trace, Actor *actor) {
    const Process *process = actor->process;
    const Instruction *at = process_place(process);
    actor->state = process->waiter.state;
    words_for_wait(begin_text(trace), trace->run, process);
    actor->wait = (Record){.kind = RECORD_WAIT,
                           .line = line_of(trace, at),
                           .monitor = is_at_monitor(actor->state) ? at->b : ABSENT,
                           .start = trace->run->steps + 1,
                           .lane = actor->lane,
                           .text = strdup(end_text(trace))};
    trace->log.failed |= !actor->wait.text;
    if (actor->state == WAIT_CONDITION)
        cds_list_add_tail(&actor->conditions, &trace->seats[at->b].conditions);
    const Actor *server = actor->state == WAIT_RENDEZVOUS
                              ? actor_of(trace, process_of(process->waiter.server))
                              : NULL;
    if (server) {
        actor->wait.other = lane_retain(server->lane);
        actor->entry = at->b;
        add_arrow(trace, RECORD_CALL, actor->lane, server->lane);
    }
}

/* A caller's wait in a rendezvous is also its server's accept. */
static void add_wait(Trace *trace, const Actor *actor, uint64_t end) {
    Record wait = actor->wait;
    wait.end = end;
    log_add(&trace->log, wait, wait.text);
    if (!wait.other)
        return;
    fputs("accepts ", begin_text(trace));
    words_for_entry(trace->pen, trace->run->bytecode, actor->entry);
    log_add(
        &trace->log,
        (Record){RECORD_ACCEPT, wait.line, ABSENT, wait.start, end, wait.other, wait.lane, NULL},
        end_text(trace));
}

static void forget_wait(Actor *actor) {
    if (actor->state == WAIT_CONDITION)
        cds_list_del(&actor->conditions);
    lane_release(actor->wait.other);
    free(actor->wait.text);
    actor->wait = (Record){0};
    actor->state = WAIT_NONE;
}

static void end_wait(Trace *trace, Actor *actor, uint64_t end) {
    if (actor->state != WAIT_NONE && actor->wait.start < end)
        add_wait(trace, actor, end);
    forget_wait(actor);
}

/* It has been moved from one queue to another, without being woken. */
static void change_wait(Trace *trace, Actor *actor) {
    end_wait(trace, actor, trace->run->steps + 1);
    begin_wait(trace, actor);
}

static void follow_signal(Trace *trace, const Actor *signaller) {
    struct cds_list_head *waiters = &trace->seats[trace->at->b].conditions;
    for (struct cds_list_head *link = waiters->next;
         link != waiters && trace->waiters_before > trace->signalled->queue.length;) {
        Actor *waiter = container_of(link, Actor, conditions);
        link = link->next;
        if (waiter->process->waiter.state == WAIT_CONDITION)
            continue;
        trace->waiters_before--;
        add_arrow(trace, RECORD_SIGNAL, signaller->lane, waiter->lane);
        change_wait(trace, waiter);
    }
}

static void follow_accept(Trace *trace, const Process *server) {
    Actor *caller = actor_of(trace, process_of(server->waiter.serving));
    if (caller && caller->state == WAIT_CALL)
        change_wait(trace, caller);
}

/* ---- Holds ---- */

static void end_hold(Trace *trace, int32_t monitor, uint64_t end) {
    Seat *seat = &trace->seats[monitor];
    if (seat->holder && seat->since < end)
        log_add(&trace->log,
                (Record){RECORD_HOLD, seat->line, monitor, seat->since, end, seat->holder->lane,
                         NULL, NULL},
                NULL);
    seat->holder = NULL;
}

/* Monitors may share an exclusivity, so its holder need not be in this one. */
static Actor *holder_of(Trace *trace, int32_t monitor) {
    const Waiter *holder = exclusivity_holder(trace->run->sync.monitors[monitor].exclusivity);
    for (const Hold *hold = holder ? holder->holds : NULL; hold; hold = hold->outer)
        if (hold->monitor == monitor)
            return actor_of(trace, process_of(holder));
    return NULL;
}

static void follow_holds(Trace *trace, const Actor *runner) {
    uint64_t step = trace->run->steps;
    for (int32_t i = 0; i < trace->run->bytecode->monitor_count; i++) {
        Seat *seat = &trace->seats[i];
        Actor *holder = holder_of(trace, i);
        if (holder == seat->holder)
            continue;
        end_hold(trace, i, step + 1);
        if (!holder)
            continue;
        seat->holder = holder;
        seat->since = holder == runner ? step : step + 1;
        seat->line = line_of(trace, holder == runner ? trace->at : holder->process->pc - 1);
    }
}

/* ---- Steps ---- */

static void dismiss(Trace *trace, Actor *actor, uint64_t end) {
    Shard *shard = trace->actors.shards;
    TableNode **link = shard_find(shard, actor->node.key);
    if (*link)
        shard_remove(shard, link);
    forget_wait(actor);
    cds_list_del(&actor->everybody);
    actor->lane->ended = end;
    lane_release(actor->lane);
    free(actor);
}

static void before(Observer *observer, Run *run, Process *process) {
    Trace *trace = container_of(observer, Trace, observer);
    const Instruction *at = trace->at = process->pc;
    bool signals = at->op == OP_QSIGNAL || at->op == OP_QSIGNAL_ALL;
    trace->signalled = signals ? condition_of(&run->sync, at, process->frame) : NULL;
    trace->waiters_before = trace->signalled ? trace->signalled->queue.length : 0;
    trace->arrows = 0;
    trace->woke_itself = false;
    Actor *actor = actor_of(trace, process);
    if (!actor)
        return;
    bool timed_out = actor->state == WAIT_SELECT || actor->state == WAIT_CALL;
    end_wait(trace, actor, run->steps); /* if it was woken by a timer or by input */
    fputs(timed_out ? "times out, and " : "", begin_text(trace));
    RecordKind kind = words_for_step(trace->pen, run, process);
    log_add(&trace->log,
            (Record){kind, line_of(trace, at), ABSENT, run->steps, run->steps + 1, actor->lane,
                     NULL, NULL},
            end_text(trace));
}

static RecordKind arrow_for(const Trace *trace, const Actor *woken) {
    if (trace->at->op == OP_COEND)
        return RECORD_START;
    if (woken->state == WAIT_SEMAPHORE || woken->state == WAIT_SUSPENDED ||
        woken->state == WAIT_CONDITION)
        return RECORD_SIGNAL;
    if (woken->state == WAIT_RENDEZVOUS)
        return RECORD_REPLY;
    return is_at_monitor(woken->state) ? RECORD_HAND_OVER : RECORD_WAKE;
}

/* They get their lanes in the order of the program's text, which is not that of their waking. */
static void meet_children(Trace *trace, const Process *parent) {
    const Process *child = parent;
    for (uint32_t i = 0; i < parent->cobegin->team.size; i++)
        actor_of(trace, child = process_after(child));
}

static void woke(Observer *observer, Run *run, Process *waker, Process *woken) {
    Trace *trace = container_of(observer, Trace, observer);
    if (trace->at->op == OP_COEND && trace->arrows == 0)
        meet_children(trace, waker);
    Actor *from = actor_of(trace, waker), *to = actor_of(trace, woken);
    trace->woke_itself |= waker == woken;
    if (!from || !to || from == to)
        return;
    if (to->state == WAIT_CONDITION && trace->at->op == OP_QSIGNAL)
        trace->waiters_before--;
    if (trace->at->op != OP_CALL_ENTRY && trace->at->op != OP_TRY_ENTRY) /* see begin_wait */
        add_arrow(trace, arrow_for(trace, to), from->lane, to->lane);
    end_wait(trace, to, run->steps + 1);
}

static void after(Observer *observer, Run *run, Process *process) {
    Trace *trace = container_of(observer, Trace, observer);
    Actor *actor = actor_of(trace, process);
    if (!actor)
        return;
    if (run->requester == process && run->request < REQUEST_EXIT) {
        trace->faulted = true;
        trace->fault_step = run->steps;
    }
    if (trace->signalled)
        follow_signal(trace, actor);
    if (trace->at->op == OP_SELECT && process->waiter.serving)
        follow_accept(trace, process);
    follow_holds(trace, actor);
    if (process->waiter.state == WAIT_FINISHED)
        dismiss(trace, actor, run->steps + 1);
    else if (process->waiter.state != WAIT_NONE && !trace->woke_itself)
        begin_wait(trace, actor);
}

/* Ends every process but `survivor`, and records what they were in the middle of. */
static void wind_up(Trace *trace, const Process *survivor, uint64_t end) {
    for (int32_t i = 0; i < trace->run->bytecode->monitor_count; i++)
        end_hold(trace, i, end);
    unsigned unseen = 0;
    for (struct cds_list_head *link = trace->everybody.next; link != &trace->everybody;) {
        Actor *actor = container_of(link, Actor, everybody);
        link = link->next;
        if (actor->lane->references > 1 || unseen++ < UNSEEN_WAITS)
            end_wait(trace, actor, end);
        trace->log.dropped += actor->state != WAIT_NONE;
        if (actor->process != survivor)
            dismiss(trace, actor, end);
        else
            forget_wait(actor);
    }
}

static void stopping_all(Observer *observer, Run *run, Process *stopper) {
    (void)stopper;
    wind_up(container_of(observer, Trace, observer), run->main, run->steps);
}

/* ---- The interface ---- */

Trace *trace_new(PealRun *run) {
    Trace *trace = malloc(sizeof *trace);
    if (!trace)
        return NULL;
    *trace = (Trace){
        .observer = {.before = before, .woke = woke, .after = after, .stopping_all = stopping_all},
        .run = run,
        .seats = calloc((size_t)run->bytecode->monitor_count + 1, sizeof(Seat)),
        .pen = fmemopen(trace->text, sizeof trace->text, "w"),
    };
    CDS_INIT_LIST_HEAD(&trace->everybody);
    if (!trace->seats || !trace->pen || !log_init(&trace->log) || !table_init(&trace->actors, 1)) {
        trace_free(trace);
        return NULL;
    }
    for (int32_t i = 0; i < run->bytecode->monitor_count; i++)
        CDS_INIT_LIST_HEAD(&trace->seats[i].conditions);
    run_observe(run, &trace->observer);
    return trace;
}

void trace_mark(Trace *trace, uint64_t step, const char *note) {
    log_mark(&trace->log, step, note);
}

void trace_mark_wait(Trace *trace, const Process *process, const char *note) {
    const Actor *actor = actor_of(trace, process);
    if (!actor || actor->state == WAIT_NONE)
        return;
    fprintf(begin_text(trace), "%s: %s", note, actor->lane->name);
    log_mark(&trace->log, actor->wait.start - 1, end_text(trace));
}

/* What is still open reaches one step past the last, so that even the last wait can be seen. */
bool trace_write(Trace *trace, const char *path) {
    trace->log.closed = true;
    wind_up(trace, NULL, trace->run->steps + 1);
    Picture picture = {.run = trace->run,
                       .log = &trace->log,
                       .faulted = trace->faulted,
                       .fault_step = trace->fault_step};
    return picture_write(&picture, path);
}

void trace_free(Trace *trace) {
    if (!trace)
        return;
    for (struct cds_list_head *link = trace->everybody.next; link != &trace->everybody;) {
        Actor *actor = container_of(link, Actor, everybody);
        link = link->next;
        dismiss(trace, actor, 0);
    }
    if (trace->pen)
        fclose(trace->pen);
    table_free(&trace->actors);
    log_free(&trace->log);
    free(trace->seats);
    free(trace);
}
