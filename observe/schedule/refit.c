/* Both programs are run in silence and recorded. The two records tell how far the schedule fits,
 * and the saved program's run tells at which lines its hazard lies, which an id does not. */
#include "observe/schedule/refit.h"

#include <stdlib.h>
#include <string.h>

#include "observe/schedule/revision.h"
#include "runtime/core/stack.h"

enum {
    MOST_ADDED_STEPS = 10000, /* that an edit can put into one turn */
    MOST_ROUNDS = 100,
};

typedef ARRAY(SourceLine) Lines;

/* One run of one of the two programs. */
typedef struct {
    Trial *trial;
    const Run *run;
    const Verdict *verdict;
    Schedule record;
} Take;

static bool play(Take *take, TrialPlan plan) {
    plan.record = &take->record;
    take->run = take->trial ? trial_prepare(take->trial, &plan) : NULL;
    take->verdict = take->run ? trial_finish(take->trial) : NULL;
    return take->verdict && !take->verdict->out_of_memory;
}

static void free_take(Take *take) {
    trial_free(take->trial);
    schedule_free(&take->record);
}

/* ---- The schedule ---- */

static bool append(Schedule *to, const Schedule *from, size_t first_turn, size_t first_choice) {
    bool room = true;
    for (size_t i = first_turn; room && i < from->turns.count; i++)
        room = ARRAY_PUSH(&to->turns, from->turns.items[i]);
    for (size_t i = first_choice; room && i < from->choices.count; i++)
        room = ARRAY_PUSH(&to->choices, from->choices.items[i]);
    return room;
}

/* The verifier showed that the cycle comes back to its start in the saved program. One round shows
 * nothing of the sort in another, which may be counting the rounds, so it is taken many times. */
static bool repeat_cycle(Refit *refit, Take *saved, const Schedule *schedule) {
    if (!play(saved, (TrialPlan){.schedule = schedule}))
        return false;
    uint64_t start = saved->verdict->cycle_start, work = saved->verdict->work;
    if (start <= 1)
        return true;
    if (!play(saved, (TrialPlan){.schedule = schedule, .give_up = start - 1}))
        return false;
    uint64_t round = work - saved->verdict->work + 1;
    uint64_t affordable = refit->subject.max_steps / 2 / round;
    for (refit->rounds = 1; refit->rounds < MOST_ROUNDS && refit->rounds < affordable;
         refit->rounds++)
        if (!append(&refit->schedule, schedule, schedule->turns.count - schedule->cycle,
                    saved->record.choices.count))
            return false;
    return true;
}

/* The positions at which a turn can end. A line has, under column 0, the first of its own. */
static bool find_stops(Map *stops, const Program *bytecode) {
    for (int32_t i = 0; i < bytecode->code_count; i++) {
        const Site *site = &bytecode->sites[i];
        if (!site->line)
            continue;
        uint32_t *column = map_at(stops, position_key(site_line(site), site->column));
        if (!column)
            return false;
        *column = (uint32_t)site->column;
        if (!(opcode_info[bytecode->code[i].op].flags & OPFLAG_SWITCH))
            continue;
        if (!(column = map_at(stops, position_key(site_line(site), 0))))
            return false;
        *column = *column ? *column : (uint32_t)site->column;
    }
    return true;
}

/* A turn whose last word was replaced by one that has no code ends at that line's first step. */
static void move_turns(Schedule *schedule, const Revision *revision, const Map *stops) {
    ARRAY_EACH (turn, &schedule->turns) {
        if (!turn->line.number)
            continue;
        revision_follow(revision, &turn->line, &turn->column);
        uint32_t column = map_get(stops, position_key(turn->line, turn->column));
        turn->column = (int32_t)(column ? column : map_get(stops, position_key(turn->line, 0)));
    }
}

/* Lest a new loop of output end a turn early. If every turn now spins, there are still steps left.
 */
static void lengthen_turns(Schedule *schedule, uint64_t max_steps) {
    uint64_t share = max_steps / 8 / (schedule->turns.count + 1);
    uint32_t more = share < MOST_ADDED_STEPS ? (uint32_t)share : MOST_ADDED_STEPS;
    ARRAY_EACH (turn, &schedule->turns)
        turn->steps += turn->steps < UINT32_MAX - more ? more : 0;
}

/* The last of the saved turns was cut short by the hazard, so it need only begin. */
static size_t count_fitting(const Schedule *saved, const Schedule *edited) {
    size_t count = 0;
    for (; count < saved->turns.count && count < edited->turns.count; count++) {
        const Turn *was = &saved->turns.items[count], *is = &edited->turns.items[count];
        bool ends_alike = line_is_same(was->line, is->line) && was->column == is->column &&
                          was->passes == is->passes;
        if (was->process != is->process || was->times_out != is->times_out ||
            (!ends_alike && count + 1 < saved->turns.count))
            break;
    }
    return count;
}

/* ---- The hazard ---- */

static bool add_line(Lines *lines, SourceLine line) {
    ARRAY_EACH (known, lines)
        if (line_is_same(*known, line))
            return true;
    return ARRAY_PUSH(lines, line);
}

/* One that ended the run lies where its processes were left. */
static bool find_lines(Lines *lines, const Take *take, const Sighting *sighting) {
    lines->count = 0;
    if (sighting->kind >= HAZARD_RACE)
        return add_line(lines, sighting->lines[0]) && add_line(lines, sighting->lines[1]);
    const Roster *roster = trial_roster(take->trial);
    for (uint32_t number = 0; number < roster->processes.count; number++) {
        const Process *process = roster_process(roster, number);
        bool is_party = sighting->kind == HAZARD_DEADLOCK || number == sighting->processes[0];
        if (process && is_party && !add_line(lines, site_line(process_site(take->run, process))))
            return false;
    }
    return true;
}

static bool have_all_gone_to(const Revision *revision, const Lines *before, const Lines *after) {
    ARRAY_EACH (from, before) {
        bool is_found = false;
        ARRAY_EACH (to, after)
            is_found = is_found || revision_links_lines(revision, *from, *to);
        if (!is_found)
            return false;
    }
    return true;
}

static bool is_like(const Sighting *is, const Take *edited, const Sighting *was,
                    const Take *saved) {
    return is->kind == was->kind && (is->kind != HAZARD_ERROR ||
                                     strcmp(edited->verdict->phrase, saved->verdict->phrase) == 0);
}

/* The saved hazard if it shows again, or else the worst. But a warning hides nothing graver. */
static bool choose_target(Refit *refit, const Revision *revision, const Take *saved,
                          const Take *edited, uint64_t saved_id) {
    const Sightings *sightings = &edited->verdict->sightings;
    const Sighting *was = sightings_find(&saved->verdict->sightings, saved_id);
    const Sighting *chosen = sightings_worst(sightings);
    Lines before = {0}, after = {0};
    bool room = !was || find_lines(&before, saved, was);
    for (size_t i = 0; room && was && !refit->is_same && i < sightings->count; i++) {
        const Sighting *is = &sightings->items[i];
        if (!is_like(is, edited, was, saved) ||
            (is->kind == HAZARD_ROLLBACK && chosen->kind != HAZARD_ROLLBACK))
            continue;
        room = find_lines(&after, edited, is);
        refit->is_same = have_all_gone_to(revision, &before, &after);
        chosen = refit->is_same ? is : chosen;
    }
    refit->target = chosen ? chosen->id : 0;
    free(before.items);
    free(after.items);
    return room;
}

/* ---- Together ---- */

static bool play_saved(Refit *refit, Take *saved, const ScheduleFile *file) {
    refit->schedule.cycle = file->schedule.cycle;
    refit->schedule.cycle_kind = file->schedule.cycle_kind;
    if (!append(&refit->schedule, &file->schedule, 0, 0) ||
        (file->schedule.cycle && !repeat_cycle(refit, saved, &file->schedule)) ||
        !play(saved, (TrialPlan){.schedule = &refit->schedule, .target = file->hazard}))
        return false;
    refit->turn_count = saved->record.turns.count;
    refit->is_stale = !sightings_find(&saved->verdict->sightings, file->hazard);
    refit->steps = saved->verdict->steps;
    return true;
}

/* A cycle that no longer holds is only so many turns, after which the run goes on. */
static bool play_edited(Refit *refit, Take *edited, const Schedule *wanted) {
    TrialPlan plan = {.schedule = &refit->schedule};
    if (!play(edited, plan))
        return false;
    refit->fitted = count_fitting(wanted, &edited->record);
    if (refit->schedule.cycle &&
        (refit->fitted < refit->turn_count || !edited->verdict->cycle_start)) {
        refit->schedule.cycle = 0;
        if (!play(edited, plan))
            return false;
    }
    refit->finished = edited->verdict->finished;
    return true;
}

bool refit_make(Refit *refit, const ScheduleFile *file, const PealProgram *edited) {
    Subject original = file->subject;
    original.max_steps =
        original.max_steps < DEFAULT_MAX_STEPS / 2 ? DEFAULT_MAX_STEPS : 2 * original.max_steps;
    *refit = (Refit){.subject = original};
    refit->subject.program = edited;
    Take before = {.trial = trial_new(&original)}, after = {.trial = trial_new(&refit->subject)};
    Revision *revision = revision_new(original.program, edited);
    Map stops = {0};
    bool made =
        revision && find_stops(&stops, edited->bytecode) && play_saved(refit, &before, file);
    if (made) {
        move_turns(&before.record, revision, &stops);
        move_turns(&refit->schedule, revision, &stops);
        lengthen_turns(&refit->schedule, original.max_steps);
        made = play_edited(refit, &after, &before.record) &&
               choose_target(refit, revision, &before, &after, file->hazard);
    }
    map_free(&stops);
    revision_free(revision);
    free_take(&before);
    free_take(&after);
    return made;
}

void refit_free(Refit *refit) {
    schedule_free(&refit->schedule);
}
