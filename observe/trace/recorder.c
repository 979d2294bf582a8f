/* The observer that turns a run's actions into records. A wait or a hold is recorded when it ends,
 * so until then it is kept here, with the process or the monitor. */
#include "observe/trace/trace.h"

#include <stdlib.h>
#include <string.h>
#include <urcu/list.h>

#include "observe/trace/picture.h"
#include "observe/words.h"
#include "runtime/core/operation.h"
#include "runtime/report/waits.h"
#include "runtime/watch.h"
#include "sync/monitor.h"
#include "sync/objects.h"
#include "sync/select.h"

enum {
    LONGEST_TEXT = 256,
    ARROWS_PER_STEP = 64, /* one step can start or wake a million processes */
    UNSEEN_WAITS = 1000,  /* shown at the end, of processes whose steps were all dropped */
};

/* A process that is alive. */
typedef struct Actor {
    TableNode node;                 /* keyed by its address */
    struct cds_list_head everybody; /* in order of lane */
    const Process *process;
    Lane *lane;
    WaitState state;
    Record wait;        /* in a rendezvous, `other` is the server */
    const void *object; /* of that wait */
    struct Actor *next_blocked;
    bool has_blocked; /* in this step */
} Actor;

/* A message that has not been received yet, unless it has no sender. */
typedef struct {
    Lane *sender;
    uint64_t step;
} Letter;

/* Words that are being written. */
typedef struct {
    FILE *pen;
    char text[LONGEST_TEXT];
} Note;

struct Trace {
    Observer observer;
    Run *run;
    Log log;
    Table actors;
    struct cds_list_head everybody;
    Seats seats;
    Map places; /* for the address of a message, 1 + its index in `letters` */
    ARRAY(Letter) letters;
    Note note;
    bool faulted;
    uint64_t fault_step;

    /* The step under way. */
    const Step *step;
    Note words;
    unsigned arrows;
    Actor *blocked, **blocked_end; /* those that began a wait, which may be over by its end */
};

static FILE *begin_note(Note *note) {
    rewind(note->pen);
    return note->pen;
}

static const char *end_note(Note *note) {
    fflush(note->pen);
    long length = ftell(note->pen);
    note->text[length >= 0 && length < LONGEST_TEXT ? length : LONGEST_TEXT - 1] = '\0';
    return note->text;
}

static SourceLine line_of(const Trace *trace, const Instruction *at) {
    return site_line(site_of(trace->run->bytecode, at));
}

/* Makes the actor when the process is first seen. NULL if memory runs out. */
static Actor *actor_of(Trace *trace, const Process *process) {
    TableNode **link = shard_find(trace->actors.shards, (uintptr_t)process);
    if (*link)
        return container_of(*link, Actor, node);
    describe_process(begin_note(&trace->note), trace->run, process);
    Lane *lane = log_new_lane(&trace->log, end_note(&trace->note),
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
                (Record){kind, line_of(trace, trace->step->at), ABSENT, step, step + 1, from, to,
                         .text = NULL},
                NULL);
    else
        trace->log.dropped++;
}

/* ---- Waits ---- */

static void begin_wait(Trace *trace, Actor *actor) {
    const Process *process = actor->process;
    Operation wait = process_operation(trace->run, process);
    actor->state = process->waiter.state;
    actor->object = wait.object;
    describe_lasting_wait(begin_note(&trace->note), trace->run, process);
    actor->wait =
        (Record){.kind = RECORD_WAIT,
                 .line = line_of(trace, process_instruction(process)),
                 .monitor = wait.monitor ? seat_of(&trace->seats, trace->run, process, wait.monitor)
                                         : ABSENT,
                 .start = trace->run->steps + 1,
                 .lane = actor->lane,
                 .text = strdup(end_note(&trace->note))};
    trace->log.failed |= !actor->wait.text;
}

/* A caller's wait in a rendezvous is also its server's accept. */
static void add_wait(Trace *trace, const Actor *actor, uint64_t end) {
    Record wait = actor->wait;
    wait.end = end;
    log_add(&trace->log, wait, wait.text);
    if (!wait.other)
        return;
    fputs("accepts ", begin_note(&trace->note));
    describe_address(trace->note.pen, trace->run, actor->process, actor->object);
    log_add(&trace->log,
            (Record){RECORD_ACCEPT, wait.line, ABSENT, wait.start, end, wait.other, wait.lane,
                     .text = NULL},
            end_note(&trace->note));
}

static void forget_wait(Actor *actor) {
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

static void note_block(Trace *trace, Actor *actor) {
    if (actor->has_blocked)
        return;
    actor->has_blocked = true;
    actor->next_blocked = NULL;
    *trace->blocked_end = actor;
    trace->blocked_end = &actor->next_blocked;
}

/* A process may pass through several queues in one step, and only the last is drawn. */
static void begin_waits(Trace *trace, const Actor *runner) {
    for (Actor *actor = trace->blocked; actor; actor = actor->next_blocked) {
        WaitState state = actor->process->waiter.state;
        actor->has_blocked = false;
        if (state == WAIT_NONE || state == actor->state)
            continue;
        if (actor->state == WAIT_CONDITION)
            add_arrow(trace, RECORD_SIGNAL, runner->lane, actor->lane);
        end_wait(trace, actor, trace->run->steps + 1);
        begin_wait(trace, actor);
    }
}

static RecordKind arrow_for(const Actor *woken) {
    if (woken->state == WAIT_SEMAPHORE || woken->state == WAIT_SUSPENDED ||
        woken->state == WAIT_CONDITION)
        return RECORD_SIGNAL;
    if (woken->state == WAIT_RENDEZVOUS)
        return RECORD_REPLY;
    return kind_of_wait[woken->state] == &monitor_kind ? RECORD_HAND_OVER : RECORD_WAKE;
}

/* A call and a message have arrows of their own. */
static bool is_woken_by_partner(const Verb *verb, const Actor *woken) {
    if (verb == &verb_call || verb == &verb_try_call)
        return true;
    const Option *choice =
        woken->state == WAIT_SELECT ? woken->process->waiter.selection->choice : NULL;
    return verb != &verb_close &&
           (woken->state == WAIT_CHANNEL || (choice && option_is_on_channel(choice)));
}

static void note_wake(Trace *trace, const Actor *runner, Actor *woken) {
    if (woken != runner && !is_woken_by_partner(trace->step->operation.verb, woken))
        add_arrow(trace, arrow_for(woken), runner->lane, woken->lane);
    end_wait(trace, woken, trace->run->steps + 1);
}

static void open_rendezvous(Trace *trace, Actor *caller, const Actor *server) {
    end_wait(trace, caller, trace->run->steps + 1);
    begin_wait(trace, caller);
    caller->wait.other = lane_retain(server->lane);
    add_arrow(trace, RECORD_CALL, caller->lane, server->lane);
}

/* ---- Messages ---- */

static void see_message(Trace *trace, const Actor *actor, const Action *action) {
    uint32_t *number = map_at(&trace->places, (uintptr_t)action->message);
    if (number && !*number && ARRAY_PUSH(&trace->letters, (Letter){0}))
        *number = (uint32_t)trace->letters.count;
    if (!number || !*number) {
        trace->log.failed = true;
        return;
    }
    Letter *letter = &trace->letters.items[*number - 1];
    uint64_t step = trace->run->steps;
    if (action->kind == ACTION_RECEIVE && letter->sender)
        log_add(&trace->log,
                (Record){RECORD_MESSAGE, line_of(trace, trace->step->at), ABSENT, step, step + 1,
                         letter->sender, actor->lane, .age = step - letter->step},
                NULL);
    lane_release(letter->sender);
    *letter = (Letter){action->kind == ACTION_SEND ? lane_retain(actor->lane) : NULL, step};
}

/* ---- Holds ---- */

static void end_hold(Trace *trace, int32_t monitor, uint64_t end) {
    Seat *seat = &trace->seats.all.items[monitor];
    if (seat->holder && seat->since < end)
        log_add(&trace->log,
                (Record){RECORD_HOLD, seat->line, monitor, seat->since, end, seat->holder->lane,
                         .other = NULL},
                NULL);
    seat->holder = NULL;
    seat->since = end;
}

static void begin_hold(Trace *trace, int32_t monitor, Actor *holder) {
    Seat *seat = &trace->seats.all.items[monitor];
    bool runs = holder->process == trace->step->process;
    uint64_t since = trace->run->steps + !runs;
    seat->holder = holder;
    seat->since = since > seat->since ? since : seat->since;
    seat->line = line_of(trace, runs ? trace->step->at : process_instruction(holder->process));
}

static void see_hold(Trace *trace, Actor *actor, const Action *action) {
    int32_t seat = seat_of(&trace->seats, trace->run, actor->process, action->hold->monitor);
    trace->log.failed |= trace->seats.failed;
    if (seat == ABSENT)
        trace->log.dropped += action->kind == ACTION_ACQUIRE;
    else if (action->kind == ACTION_ACQUIRE)
        begin_hold(trace, seat, actor);
    else
        end_hold(trace, seat, trace->run->steps + 1);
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

static void begin_step(Trace *trace, Actor *actor, const Step *step) {
    trace->step = step;
    trace->arrows = 0;
    trace->blocked = NULL;
    trace->blocked_end = &trace->blocked;
    begin_note(&trace->words);
    end_wait(trace, actor, step->number); /* if it was woken by a timer */
}

static RecordKind kind_of_step(const Verb *verb) {
    if (verb && (verb->reads || verb->writes))
        return verb->writes ? RECORD_WRITE : RECORD_READ;
    return verb ? RECORD_SYNC : RECORD_COMPUTE;
}

static void end_step(Trace *trace, Actor *actor, const Step *step) {
    const Verb *verb = step->operation.verb;
    log_add(&trace->log,
            (Record){kind_of_step(verb), line_of(trace, step->at), ABSENT, step->number,
                     step->number + 1, actor->lane, .other = NULL},
            verb ? end_note(&trace->words) : "computes");
    if (step->run->requester == step->process && step->run->request < REQUEST_EXIT) {
        trace->faulted = true;
        trace->fault_step = step->number;
    }
    begin_waits(trace, actor);
    if (step->process->waiter.state == WAIT_FINISHED)
        dismiss(trace, actor, step->number + 1);
}

/* Ends every process but `survivor`, and records what they were in the middle of. */
static void wind_up(Trace *trace, const Process *survivor, uint64_t end) {
    for (int32_t i = 0; i < (int32_t)trace->seats.all.count; i++)
        if (trace->seats.all.items[i].holder &&
            trace->seats.all.items[i].holder->process != survivor)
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

static void see_in_step(Trace *trace, Actor *runner, Actor *actor, const Action *action) {
    Actor *other =
        action->kind == ACTION_FOLLOW ? actor_of(trace, process_of(action->other)) : NULL;
    if (action->kind == ACTION_BLOCK)
        note_block(trace, actor);
    else if (action->kind == ACTION_WAKE)
        note_wake(trace, runner, actor);
    else if (action->kind == ACTION_START)
        add_arrow(trace, RECORD_START, runner->lane, actor->lane);
    else if (other && other->process->waiter.state == WAIT_RENDEZVOUS)
        open_rendezvous(trace, other, actor);
    else if (action->message)
        see_message(trace, actor, action);
    else if (action->hold)
        see_hold(trace, actor, action);
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Trace *trace = container_of(observer, Trace, observer);
    Actor *runner = actor_of(trace, step->process),
          *actor = actor_of(trace, process_of(action->process));
    if (trace->log.failed)
        return;
    if (action->kind == ACTION_STEP)
        begin_step(trace, runner, step);
    words_add(trace->words.pen, step, action);
    if (action->kind == ACTION_STOP)
        wind_up(trace, step->process, step->number);
    else if (action->kind == ACTION_STEPPED)
        end_step(trace, runner, step);
    else
        see_in_step(trace, runner, actor, action);
}

/* ---- The interface ---- */

Trace *trace_new(PealRun *run) {
    Trace *trace = malloc(sizeof *trace);
    if (!trace)
        return NULL;
    *trace = (Trace){
        .observer = {see, .wants = EVERY_ACTION},
        .run = run,

        .note.pen = fmemopen(trace->note.text, LONGEST_TEXT, "w"),
        .words.pen = fmemopen(trace->words.text, LONGEST_TEXT, "w"),
    };
    CDS_INIT_LIST_HEAD(&trace->everybody);
    seats_reserve(&trace->seats, run);
    if (trace->seats.failed || !trace->note.pen || !trace->words.pen || !log_init(&trace->log) ||
        !table_init(&trace->actors, 1)) {
        trace_free(trace);
        return NULL;
    }
    run_observe(run, &trace->observer);
    return trace;
}

void trace_mark(Trace *trace, uint64_t step, const char *note) {
    log_mark(&trace->log, step, note);
}

void trace_mark_wait(Trace *trace, const Process *process, uint64_t polling, const char *note) {
    const Actor *actor = actor_of(trace, process);
    if (!actor)
        return;
    fprintf(begin_note(&trace->note), "%s: %s", note, actor->lane->name);
    log_mark(&trace->log, actor->state == WAIT_NONE ? polling : actor->wait.start - 1,
             end_note(&trace->note));
}

/* What is still open reaches one step past the last, so that even the last wait can be seen. */
bool trace_write(Trace *trace, const char *path) {
    trace->log.closed = true;
    wind_up(trace, NULL, trace->run->steps + 1);
    Picture picture = {.run = trace->run,
                       .log = &trace->log,
                       .seats = &trace->seats,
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
    if (trace->note.pen)
        fclose(trace->note.pen);
    if (trace->words.pen)
        fclose(trace->words.pen);
    ARRAY_EACH (letter, &trace->letters)
        lane_release(letter->sender);
    free(trace->letters.items);
    map_free(&trace->places);
    table_free(&trace->actors);
    log_free(&trace->log);
    seats_free(&trace->seats);
    free(trace);
}
