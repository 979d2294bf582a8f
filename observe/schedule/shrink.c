/* Each attempt drops or moves some turns and plays the result. The player makes up for whatever no
 * longer fits, and what it really did is recorded, so the best schedule is always an exact one. */
#include "observe/schedule/shrink.h"

#include "observe/schedule/harm.h"

enum {
    WORK_ALLOWED = 3000000,
    WORK_PER_ATTEMPT = 100,
    SPARE_STEPS = 200,
};

typedef struct {
    Trial *trial;
    uint64_t target;
    Schedule *best;
    const Norm *norm; /* that the run must go on to break, or NULL */
    uint64_t steps;   /* of the best */
    uint32_t culprits[2];
    Schedule draft, recorded;
    int64_t work_left;
} Shrinker;

/* The verifier's schedule has about the fewest steps already, and is not to lose that. */
static bool is_shorter(const Shrinker *shrinker, uint64_t steps) {
    size_t turns = shrinker->recorded.turns.count;
    size_t best = shrinker->best->turns.count;
    if (trial_subject(shrinker->trial)->verifying && !shrinker->norm && steps > shrinker->steps)
        return false;
    return turns == best ? steps < shrinker->steps : turns < best;
}

static bool attempt(Shrinker *shrinker, const TrialPlan *plan) {
    const Verdict *verdict = trial_run(shrinker->trial, plan);
    const Sighting *sighting = sightings_find(&verdict->sightings, shrinker->target);
    size_t best = shrinker->best->turns.count;
    shrinker->work_left -= (int64_t)(verdict->work + best) + WORK_PER_ATTEMPT;
    if (shrinker->norm && !norm_is_broken(shrinker->norm, verdict))
        return false;
    if (verdict->out_of_memory || !sighting || (best && !is_shorter(shrinker, verdict->steps)))
        return false;
    Schedule beaten = *shrinker->best;
    *shrinker->best = shrinker->recorded;
    shrinker->recorded = beaten;
    shrinker->steps = verdict->steps;
    shrinker->culprits[0] = sighting->processes[0];
    shrinker->culprits[1] = sighting->processes[1];
    return true;
}

/* The draft has room for all of the best's turns, whose number never grows. */
static void take(Shrinker *shrinker, size_t from, size_t to) {
    for (size_t i = from; i < to && i < shrinker->best->turns.count; i++)
        shrinker->draft.turns.items[shrinker->draft.turns.count++] = shrinker->best->turns.items[i];
}

static bool try_draft(Shrinker *shrinker) {
    Schedule draft = {.turns = shrinker->draft.turns, .choices = shrinker->best->choices};
    shrinker->draft.turns.count = 0;
    return attempt(shrinker, &(TrialPlan){.schedule = &draft,
                                          .record = &shrinker->recorded,
                                          .target = shrinker->norm ? 0 : shrinker->target,
                                          .serial = shrinker->norm != NULL,
                                          .give_up = 2 * shrinker->steps + SPARE_STEPS});
}

/* Among thousands of processes, two are usually enough. */
static void keep_culprits(Shrinker *shrinker) {
    for (size_t i = 0; i < shrinker->best->turns.count; i++) {
        uint32_t process = shrinker->best->turns.items[i].process;
        if (process == 0 || process == shrinker->culprits[0] || process == shrinker->culprits[1])
            take(shrinker, i, i + 1);
    }
    try_draft(shrinker);
}

static bool drop_turns(Shrinker *shrinker) {
    bool shrank = false;
    for (size_t length = shrinker->best->turns.count; length > 0; length /= 2) {
        for (size_t at = 0; at < shrinker->best->turns.count && shrinker->work_left > 0;) {
            take(shrinker, 0, at);
            take(shrinker, at + length, SIZE_MAX);
            bool better = try_draft(shrinker);
            at += better ? 0 : length;
            shrank |= better;
        }
    }
    return shrank;
}

/* Moves the turn at `from` to just before the one at `to`. */
static bool try_move(Shrinker *shrinker, size_t from, size_t to) {
    for (size_t i = 0; i <= shrinker->best->turns.count; i++) {
        if (i == to)
            take(shrinker, from, from + 1);
        if (i != from)
            take(shrinker, i, i + 1);
    }
    return try_draft(shrinker);
}

/* Brings each turn and the next of the same process together, at one end or the other. */
static bool join_turns(Shrinker *shrinker) {
    bool shrank = false;
    for (size_t first = 0; first < shrinker->best->turns.count && shrinker->work_left > 0;) {
        const Turn *turns = shrinker->best->turns.items;
        size_t count = shrinker->best->turns.count;
        size_t next = first + 1;
        while (next < count && turns[next].process != turns[first].process)
            next++;
        shrinker->work_left -= (int64_t)(next - first);
        bool better = next < count && next > first + 1 &&
                      (try_move(shrinker, next, first + 1) || try_move(shrinker, first, next));
        first += !better;
        shrank |= better;
    }
    return shrank;
}

static bool shrink_by(Shrinker shrinker, const TrialPlan *plan) {
    Schedule *shortest = shrinker.best;
    TrialPlan first = *plan;
    first.record = &shrinker.recorded;
    shortest->turns.count = 0;
    bool started =
        attempt(&shrinker, &first) && ARRAY_RESERVE(&shrinker.draft.turns, shortest->turns.count);
    bool has_switches = started && shortest->turns.count > 1;
    if (has_switches)
        keep_culprits(&shrinker);
    for (bool shrank = has_switches; shrank;) {
        shrank = drop_turns(&shrinker);
        shrank |= join_turns(&shrinker);
    }
    schedule_free(&shrinker.draft);
    schedule_free(&shrinker.recorded);
    return started;
}

bool shrink(Trial *trial, const TrialPlan *plan, Schedule *shortest) {
    return shrink_by((Shrinker){trial, plan->target, shortest, .work_left = WORK_ALLOWED}, plan);
}

bool shrink_to_harm(Trial *trial, uint64_t race, uint64_t seed, Schedule *schedule) {
    Norm norm = norm_find(trial);
    Schedule harmful = {0};
    bool found = harm_find_seed(trial, &norm, race, &seed) &&
                 shrink_by((Shrinker){trial, race, &harmful, &norm, .work_left = WORK_ALLOWED},
                           &(TrialPlan){.seed = seed});
    schedule_free(found ? schedule : &harmful);
    if (found) {
        *schedule = harmful;
        schedule->to_end = true;
    }
    return found;
}
