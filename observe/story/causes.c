#include "observe/story/causes.h"

#include <stdlib.h>

#include "runtime/core/operation.h"
#include "sync/monitor.h"
#include "sync/semaphore.h"

enum {
    MOST_STEPS = 1 << 21,
    MOST_CAUSES = 64,
    MOST_UNSEEN = 5000,
    LONG_RUN = 250,
    FEW_SWITCHES = 12
};

/* Steps and causes are known by 1 + their index, so that 0 is none. */
typedef struct CauseStep {
    uint32_t process;
    uint32_t instruction;
    uint32_t causes;     /* the first of a list */
    uint32_t given_back; /* the step that returned a semaphore which this one took */
    bool is_private, is_chosen;
} CauseStep;

typedef struct Cause {
    uint32_t step, next;
} Cause;

typedef struct CauseProcess {
    uint32_t pending; /* the causes of its next step */
    uint32_t end;     /* the step in which it ended */
} CauseProcess;

typedef struct Touched {
    uint32_t changed, read;
    uint32_t taker;        /* 1 + the process that last took a semaphore, */
    uint32_t before_taken; /* and the step that had last changed it then */
} Touched;

/* ---- Watching ---- */

static uint32_t this_step(const Causes *causes) {
    return (uint32_t)causes->steps.count;
}

static void add_cause(Causes *causes, uint32_t *list, uint32_t step) {
    if (step && ARRAY_PUSH(&causes->causes, (Cause){step, *list}))
        *list = (uint32_t)causes->causes.count;
    else
        causes->failed |= step != 0;
}

/* On this step if it is the process's own, and else on its next. */
static void depend(Causes *causes, uint32_t process, uint32_t step) {
    CauseStep *now = &causes->steps.items[causes->steps.count - 1];
    if (now->process != process)
        add_cause(causes, &causes->processes.items[process].pending, step);
    else if (step != this_step(causes))
        add_cause(causes, &now->causes, step);
}

static Touched *object_at(Causes *causes, const void *address) {
    uint32_t *number = map_at(&causes->numbers, (uintptr_t)address);
    if (number && !*number && ARRAY_PUSH(&causes->objects, (Touched){0}))
        *number = (uint32_t)causes->objects.count;
    causes->failed |= !number || !*number;
    return causes->failed ? NULL : &causes->objects.items[*number - 1];
}

static void touch(Causes *causes, uint32_t process, const Action *action, Touched *object) {
    bool is_semaphore = action->of == &semaphore_kind;
    depend(causes, process, object->changed);
    if (action->kind == ACTION_READ || action->kind == ACTION_PROBE) {
        object->read = this_step(causes);
        return;
    }
    if (action->kind == ACTION_WRITE)
        depend(causes, process, object->read);
    bool gives_back =
        is_semaphore && action->kind == ACTION_RELEASE && object->taker == process + 1;
    bool takes = is_semaphore && action->kind == ACTION_ACQUIRE;
    if (gives_back && object->changed)
        causes->steps.items[object->changed - 1].given_back = this_step(causes);
    *object = (Touched){gives_back ? object->before_taken : this_step(causes),
                        .taker = takes ? process + 1 : 0, .before_taken = object->changed};
}

static void begin_step(Causes *causes, const Step *step, uint32_t process) {
    uint32_t *pending = &causes->processes.items[process].pending;
    causes->failed |= !ARRAY_PUSH(
        &causes->steps, (CauseStep){process, (uint32_t)(step->at - step->run->bytecode->code),
                                    *pending, .is_private = !step->operation.verb});
    *pending = 0;
    add_cause(causes, pending, this_step(causes));
}

static void see(Observer *observer, const Step *step, const Action *action) {
    Causes *causes = container_of(observer, Causes, observer);
    uint32_t process = roster_number(causes->roster, process_of(action->process));
    causes->failed |= !ARRAY_RESERVE(&causes->processes, causes->roster->processes.count);
    if (causes->failed || step->number < causes->first)
        return;
    Monitor *monitor = action->kind == ACTION_BLOCK ? step->operation.monitor : NULL;
    Touched *object =
        action->object || monitor
            ? object_at(causes,
                        monitor ? monitor_exclusivity(&step->run->sync, monitor) : action->object)
            : NULL;
    if (action->kind == ACTION_STEP) {
        begin_step(causes, step, process);
    } else if (action->kind == ACTION_END) {
        causes->processes.items[process].end = this_step(causes);
        depend(causes, roster_number(causes->roster, process_of(action->other)), this_step(causes));
    } else if (action->kind == ACTION_FOLLOW) {
        const CauseProcess *other =
            &causes->processes.items[roster_number(causes->roster, process_of(action->other))];
        depend(causes, process, other->pending ? causes->causes.items[other->pending - 1].step : 0);
    } else if (object && !monitor) {
        touch(causes, process, action, object);
    } else {
        depend(causes, process, object ? object->changed : this_step(causes));
    }
}

void causes_begin(Causes *causes, Run *run, const Roster *roster, uint64_t steps) {
    ActionSet wants = ACTION(STEP) | ACTION(READ) | ACTION(WRITE) | ACTION(PROBE) |
                      ACTION(ROLL_BACK) | ACTION(RESTORE) | ACTION(ACQUIRE) | ACTION(RELEASE) |
                      ACTION(FOLLOW) | ACTION(BLOCK) | ACTION(WAKE) | ACTION(START) | ACTION(END);
    *causes = (Causes){
        {see, .wants = wants}, roster, .first = steps > MOST_STEPS ? steps - MOST_STEPS : 0};
    run_observe(run, &causes->observer);
}

void causes_free(Causes *causes) {
    free(causes->steps.items);
    free(causes->causes.items);
    free(causes->processes.items);
    free(causes->objects.items);
    map_free(&causes->numbers);
}

/* ---- Choosing: Dijkstra's algorithm, backward from the topic ---- */

typedef struct {
    uint32_t step, distance;
} Candidate;

typedef struct {
    Causes *causes;
    const Topic *topic;
    ARRAY(Candidate) frontier;
    Map passes; /* of a process over an instruction, in the steps chosen */
} Chooser;

static bool is_about(const Topic *topic, uint32_t process) {
    for (size_t i = 0; i < topic->process_count; i++)
        if (topic->processes[i] == process)
            return true;
    return false;
}

/* So long that not nearly all of it could be told. */
static bool is_long(const Causes *causes) {
    return causes->steps.count >= LONG_RUN;
}

static void propose(Chooser *chooser, uint32_t step, uint32_t distance) {
    if (step && !chooser->causes->steps.items[step - 1].is_chosen)
        chooser->causes->failed |= !ARRAY_PUSH(&chooser->frontier, (Candidate){step, distance});
}

static void propose_causes(Chooser *chooser, uint32_t list, uint32_t process, uint32_t distance,
                           bool with_own) {
    const Causes *causes = chooser->causes;
    for (int i = 0; list && i < MOST_CAUSES; i++, list = causes->causes.items[list - 1].next) {
        uint32_t step = causes->causes.items[list - 1].step,
                 other = causes->steps.items[step - 1].process;
        bool strays = other != process && !is_about(chooser->topic, other);
        bool is_wanted = strays ? !(chooser->topic->needs_no_others && is_long(causes))
                                : with_own || other != process;
        if (is_wanted)
            propose(chooser, step, distance + (strays ? chooser->topic->distance_to_others : 1));
    }
}

static Candidate take_nearest(Chooser *chooser) {
    Candidate *nearest = chooser->frontier.items;
    ARRAY_EACH (candidate, &chooser->frontier)
        if (candidate->distance < nearest->distance)
            nearest = candidate;
    Candidate taken = *nearest;
    *nearest = chooser->frontier.items[--chooser->frontier.count];
    return taken;
}

static bool is_repeat(Chooser *chooser, const CauseStep *step) {
    uint32_t *passes = map_at(&chooser->passes, (step->process + 1ULL) << 32 | step->instruction);
    chooser->causes->failed |= !passes;
    return !passes || ++*passes > 1;
}

static void pass_over(Chooser *chooser, Candidate next) {
    const Causes *causes = chooser->causes;
    const CauseStep *step = &causes->steps.items[next.step - 1];
    for (uint32_t list = step->causes; list; list = causes->causes.items[list - 1].next) {
        uint32_t cause = causes->causes.items[list - 1].step;
        if (causes->steps.items[cause - 1].process == step->process)
            propose(chooser, cause, next.distance);
    }
}

/* Returns whether to tell it. In a long run, one round of a loop is enough. That a bystander has
 * ended tells why it does no more. */
static bool choose(Chooser *chooser, Candidate next) {
    CauseStep *step = &chooser->causes->steps.items[next.step - 1];
    bool is_culprit = is_about(chooser->topic, step->process), repeats = is_repeat(chooser, step);
    step->is_chosen = true;
    if (repeats && is_culprit && chooser->topic->skips_repeats) {
        pass_over(chooser, next);
        return false;
    }
    propose(chooser, step->given_back, next.distance);
    propose_causes(chooser, step->causes, step->process, next.distance,
                   !repeats || !is_long(chooser->causes));
    if (!is_culprit && chooser->topic->distance_to_others > 1)
        propose(chooser, chooser->causes->processes.items[step->process].end, next.distance + 1);
    return true;
}

bool causes_choose(Causes *causes, const Topic *topic, StepNumbers *chosen) {
    Chooser chooser = {causes, .topic = topic};
    ARRAY_EACH (step, &topic->steps) {
        if (*step - causes->first < causes->steps.count)
            propose(&chooser, (uint32_t)(*step - causes->first) + 1, 0);
        causes->failed |= !ARRAY_PUSH(chosen, *step);
    }
    for (size_t i = 0; i < topic->process_count && !causes->failed; i++)
        if (topic->processes[i] < causes->processes.capacity)
            propose_causes(&chooser, causes->processes.items[topic->processes[i]].pending,
                           topic->processes[i], 0, true);
    for (size_t told = 0, unseen = 0;
         chooser.frontier.count && told < topic->most && unseen < MOST_UNSEEN && !causes->failed;) {
        Candidate next = take_nearest(&chooser);
        const CauseStep *step = &causes->steps.items[next.step - 1];
        if (step->is_chosen)
            continue;
        bool is_told = choose(&chooser, next);
        ++*(step->is_private || !is_told ? &unseen : &told);
        causes->failed |= is_told && !ARRAY_PUSH(chosen, causes->first + next.step - 1);
    }
    free(chooser.frontier.items);
    map_free(&chooser.passes);
    return !causes->failed;
}

bool causes_add_switches(const Causes *causes, StepNumbers *steps) {
    size_t before = steps->count;
    for (size_t i = 1; i < causes->steps.count; i++) {
        if (causes->steps.items[i].process == causes->steps.items[i - 1].process)
            continue;
        if (steps->count - before == (size_t)2 * FEW_SWITCHES) {
            steps->count = before;
            break;
        }
        if (!ARRAY_PUSH(steps, causes->first + i - 1) || !ARRAY_PUSH(steps, causes->first + i))
            return false;
    }
    return true;
}
