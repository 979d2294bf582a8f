/* Warns of a nested call whose backup can roll back another process's update.
 *
 * A call from monitor M that finds another monitor busy lets go of M, and afterwards puts M's
 * variables back as they were. That takes two other processes, which may be one and the same: a
 * *writer* of one of those variables, and a *rival* that can hold a monitor on the call's way while
 * the caller has M. So a monitor that is reached only through M is never busy. */
#include <string.h>

#include "front/analyse/analyse.h"

/* Each monitor that calls out costs a walk of the program. Thousands of them would take minutes, so
 * after this much work the rest go unexamined. */
enum { MOST_WORK = 20000000 };

/* Accesses to a monitor's variables, by two different processes if there are two. */
typedef struct {
    const Access *first, *other;
} Writers;

typedef struct {
    Compiler *compiler;
    const Model *model;
    const Block *outer; /* the monitor in hand */
    /* Each gives processes, by the index of a block. */
    int32_t *outsiders; /* that can run it, and do not hold `outer` */
    int32_t *holders;   /* of a monitor: the outsiders of all its routines */
    int32_t *rivals;    /* that can hold a monitor which running it enters */
    Blocks changed;
    int64_t work;
} Survey;

static bool can_differ(int32_t processes, int32_t others) {
    return processes != NO_PROCESS && others != NO_PROCESS &&
           processes_joined(processes, others) == MANY_PROCESSES;
}

/* Writers */

/* By the index of the monitor. */
static const Writers *find_writers(Compiler *c, const Model *model) {
    Writers *all = arena_allocate(c->scratch, (size_t)model->monitors.count * sizeof *all);
    for (int32_t i = 0; i < model->accesses.count; i++) {
        const Access *access = &model->accesses.items[i];
        const Block *owner = access->variable->block;
        if (owner->kind != ROUTINE_MONITOR_BODY || access->in->processes == NO_PROCESS ||
            !(access_effect(access) & (USE_WRITE | USES_OF_SEMAPHORE)))
            continue;
        Writers *writers = &all[owner->symbol->index];
        if (!writers->first)
            writers->first = access;
        else if (!writers->other && access->in->processes != writers->first->in->processes)
            writers->other = access;
    }
    return all;
}

static const Access *write_by_another(const Writers *writers, int32_t processes) {
    return can_differ(processes, writers->first->in->processes) ? writers->first : writers->other;
}

/* Rivals */

static void add(Survey *survey, int32_t *table, Block *block, int32_t processes) {
    survey->work++;
    processes = processes_joined(table[block->index], processes);
    if (block->monitor == survey->outer || processes == table[block->index])
        return;
    table[block->index] = processes;
    VECTOR_PUSH(survey->compiler->scratch, survey->changed, block);
}

static void spread_to_callees(Survey *survey, int32_t *table) {
    while (survey->changed.count > 0) {
        const Block *block = VECTOR_POP(survey->changed);
        for (const Call *call = block->calls; call; call = call->next_out)
            if (call->kind != CALL_LAUNCH)
                add(survey, table, call->callee, table[block->index]);
    }
}

static void spread_to_callers(Survey *survey, int32_t *table) {
    while (survey->changed.count > 0) {
        const Block *block = VECTOR_POP(survey->changed);
        for (const Call *call = block->callers; call; call = call->next_in)
            if (call->kind != CALL_LAUNCH)
                add(survey, table, call->caller, table[block->index]);
    }
}

static void find_holders(Survey *survey) {
    const Blocks *blocks = &survey->model->blocks;
    for (int32_t i = 0; i < blocks->count; i++)
        for (const Call *call = blocks->items[i]->calls; call; call = call->next_out)
            add(survey, survey->outsiders, call->callee, call->launches);
    spread_to_callees(survey, survey->outsiders);
    for (int32_t i = 0; i < blocks->count; i++) {
        const Block *monitor = blocks->items[i]->monitor;
        if (monitor)
            survey->holders[monitor->index] =
                processes_joined(survey->holders[monitor->index], survey->outsiders[i]);
    }
}

/* Under `signal wait`, a signaller that finds a waiter queues for the monitor again. */
static bool makes_way(const Block *routine) {
    return routine->first_qsignal.line && routine->monitor->signal == SIGNAL_WAIT &&
           routine->monitor->has_waiters;
}

static void find_rivals(Survey *survey) {
    const Blocks *blocks = &survey->model->blocks;
    size_t bytes = (size_t)blocks->count * sizeof(int32_t);
    memset(survey->outsiders, 0, bytes);
    memset(survey->holders, 0, bytes);
    memset(survey->rivals, 0, bytes);
    survey->work += blocks->count;
    find_holders(survey);
    for (int32_t i = 0; i < blocks->count; i++) {
        Block *block = blocks->items[i];
        if (block->monitor)
            add(survey, survey->rivals, block,
                makes_way(block) ? MANY_PROCESSES : survey->holders[block->monitor->index]);
    }
    spread_to_callers(survey, survey->rivals);
}

/* Calls */

static void report_call(Compiler *c, const Call *call, const Access *write) {
    const char *outer = call->caller->monitor->symbol->name;
    report_hint(c,
                report_warning(c, *call->at,
                               "nested call can roll back an update: if it has to wait, another "
                               "process may change '%s.%s' on %s, and the backup undoes that",
                               outer, write->variable->name, report_line(c, *write->at, *call->at)),
                "write (*$B-*), use --nested-backup off or --nested keep, or make this call "
                "outside '%s'",
                outer);
}

/* Whoever is in one instance can be in the way of a call from another. */
static int32_t rivals_at(const Survey *survey, const Call *call) {
    bool is_between_instances =
        call->kind == CALL_ENTERING && call->callee->monitor == survey->outer;
    return is_between_instances ? call->callee->processes : survey->rivals[call->callee->index];
}

static void check_calls(const Survey *survey, const Block *caller, const Writers *writers) {
    const Access *write = write_by_another(writers, caller->processes);
    for (const Call *call = caller->calls; call && write; call = call->next_out)
        if (can_differ(caller->processes, rivals_at(survey, call)))
            report_call(survey->compiler, call, write);
}

static int32_t *new_table(Compiler *c, const Model *model) {
    return arena_allocate(c->scratch, (size_t)model->blocks.count * sizeof(int32_t));
}

void analyse_backups(Compiler *c, const Model *model) {
    if (!model->backup || c->options.nested != NESTED_RELEASE)
        return;
    const Writers *writers = find_writers(c, model);
    Survey survey = {c, model, .outsiders = new_table(c, model), .holders = new_table(c, model),
                     .rivals = new_table(c, model)};
    for (int32_t i = 0; i < model->monitors.count && survey.work < MOST_WORK; i++) {
        survey.outer = model->monitors.items[i]->body;
        if (!survey.outer->calls_out || !writers[i].first)
            continue;
        find_rivals(&survey);
        for (int32_t j = 0; j < model->blocks.count; j++)
            if (model->blocks.items[j]->monitor == survey.outer)
                check_calls(&survey, model->blocks.items[j], &writers[i]);
    }
}
