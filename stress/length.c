#include "stress/length.h"

enum {
    BRIEF_WORK = 1000,
    STRIDE = 32,       /* one seed in so many gets so many times as much, up to the limit */
    FULL_SEEDS = 2,    /* and the lowest get more, so that a search of a few runs is not shallow */
    SPREAD = 4,        /* a run is expected to end within so many times the longest so far */
    MOST_RAISES = 256, /* times the limit, where there is no time to go by */
    MOST_RAISES_BEYOND_OTHERS = 16,
};

static uint64_t work_for(uint64_t seed, uint64_t most) {
    uint64_t work = BRIEF_WORK, share = most / (seed / FULL_SEEDS + !(seed / FULL_SEEDS));
    for (uint64_t rest = seed; rest % STRIDE == 0 && work < most; rest /= STRIDE)
        work *= STRIDE;
    return work > share ? work : share;
}

static void raise_to(_Atomic uint64_t *value, uint64_t least) {
    for (uint64_t now = *value; now < least && !atomic_compare_exchange_weak(value, &now, least);)
        continue;
}

/* Some of the time is kept for short runs, and most of it if those can show much. */
static bool has_patience(const Lengths *lengths, uint64_t work, bool others_tell) {
    if (lengths->seconds > 0)
        return seconds_since(lengths->start) <
               lengths_time_allowed(lengths) * (others_tell ? 0.4 : 0.8);
    return work < lengths->max_steps * (others_tell ? MOST_RAISES_BEYOND_OTHERS : MOST_RAISES);
}

static bool may_go_on(void *context, uint64_t work, bool is_endless) {
    Lengths *lengths = context;
    return work < SPREAD * lengths->longest ||
           (!lengths->has_been_vain && has_patience(lengths, work, is_endless || lengths->longest));
}

void lengths_plan(Lengths *lengths, TrialPlan *plan) {
    uint64_t work = work_for(plan->seed, lengths->max_steps), expected = SPREAD * lengths->longest;
    bool is_brief = work < lengths->max_steps && !lengths->is_one_seed;
    plan->brief = is_brief ? work : 0;
    plan->may_go_on = lengths->raises_limit ? may_go_on : NULL;
    plan->context = lengths;
    if (is_brief && lengths->has_been_vain && !lengths->is_endless && lengths->seconds > 0)
        plan->give_up = work > expected ? work : expected;
}

void lengths_learn(Lengths *lengths, const TrialPlan *plan, const Verdict *verdict) {
    if (!lengths->has_news && (verdict->finished || verdict->settled || verdict->sightings.count))
        lengths->has_news = true;
    if (verdict->endless && !lengths->is_endless)
        lengths->is_endless = true;
    if (verdict->finished) {
        raise_to(&lengths->longest, verdict->work);
    } else if (!verdict->settled && !verdict->brief && !verdict->abandoned &&
               !verdict->sightings.count && !plan->give_up) {
        lengths->has_been_vain = true;
        raise_to(&lengths->furthest, verdict->work / lengths->max_steps * lengths->max_steps);
    }
}
