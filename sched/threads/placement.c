#include "sched/threads/placement.h"

#define PEEK(hint) atomic_load_explicit(&(hint), memory_order_relaxed)
#define POST(hint, value) atomic_store_explicit(&(hint), value, memory_order_relaxed)

enum {
    /* Meetings that are further apart than this cost little, wherever they are. */
    CLOSE_TOGETHER = MICROSECOND,
    SETTLING_LOSS = 20 * MICROSECOND, /* tasks that have just arrived find the cache cold */
    MOST_CREDIT = MILLISECOND, /* that a gain leaves, against a slice that the system holds up */
    CLOSED_PER_LOSS = 32,
    LEAST_CLOSED = MILLISECOND,
    MOST_CLOSED = 32 * MILLISECOND,
    PACE_LIFE = 100 * MILLISECOND, /* after which the program may be doing something else */
    QUICK_TO_RISE = 2, /* and a pace follows its readings by so small a part, as noise only slows */
    SLOW_TO_FALL = 16,
};

static Nanoseconds within(Nanoseconds time, Nanoseconds least, Nanoseconds most) {
    return time < least ? least : time > most ? most : time;
}

static void show(Placement *own, const Meetings *meetings) {
    for (int i = 0; i < SAMPLED_MEETINGS; i++)
        if (PEEK(own->shown[i]) != meetings->lines[i])
            POST(own->shown[i], meetings->lines[i]);
}

void placement_rest(Placement *own, Nanoseconds now) {
    POST(own->is_resting, true);
    own->resting_since = now;
}

void placement_resume(Placement *own, Nanoseconds now) {
    POST(own->is_resting, false);
    own->reviewed_at += now - own->resting_since;
}

void placement_show_nothing(Placement *own) {
    show(own, &(Meetings){0});
}

/* An estimate of how many of the meetings were at lines that the neighbour is using. */
static int64_t count_shared(const Meetings *meetings, const Placement *neighbour) {
    uint32_t is_shared[SAMPLED_MEETINGS] = {0}, shared = 0;
    for (int other = 0; other < SAMPLED_MEETINGS; other++) {
        uint32_t line = PEEK(neighbour->shown[other]);
        for (int i = 0; line && i < SAMPLED_MEETINGS; i++)
            is_shared[i] |= meetings->lines[i] == line;
    }
    for (int i = 0; i < SAMPLED_MEETINGS; i++)
        shared += is_shared[i];
    int64_t count = (int64_t)meetings->count;
    return count > SAMPLED_MEETINGS ? count * shared / SAMPLED_MEETINGS : shared;
}

static bool knows_pace(const Placement *placement, Nanoseconds now) {
    return PEEK(placement->pace_alone) > 0 && now - PEEK(placement->measured_at) < PACE_LIFE;
}

static void measure_pace(Placement *own, double pace, Nanoseconds now) {
    double before = knows_pace(own, now) ? PEEK(own->pace_alone) : pace;
    POST(own->pace_alone,
         before + (pace - before) / (pace > before ? QUICK_TO_RISE : SLOW_TO_FALL));
    POST(own->measured_at, now);
}

static void learn_pace(Placement *own, const Placement *neighbour) {
    if (PEEK(neighbour->measured_at) <= PEEK(own->measured_at))
        return;
    POST(own->pace_alone, PEEK(neighbour->pace_alone));
    POST(own->measured_at, PEEK(neighbour->measured_at));
}

static void close_to_thieves(Placement *placement, Nanoseconds now, Nanoseconds loss) {
    Nanoseconds left = within(PEEK(placement->closed_until) - now, LEAST_CLOSED, MOST_CLOSED);
    POST(placement->closed_until, now + within(left + loss * CLOSED_PER_LOSS, 0, MOST_CLOSED));
}

/* A neighbour that is busy is taken to have done as much. With no pace to go by, they move to find
 * it out. */
static Advice weigh(Placement *own, Placement *neighbour, Nanoseconds now, int64_t effort) {
    learn_pace(own, neighbour);
    bool is_known = knows_pace(own, now);
    Nanoseconds time = now - own->reviewed_at;
    double joint = (double)effort * (PEEK(neighbour->is_resting) ? 1 : 2);
    Nanoseconds loss = is_known ? time - (Nanoseconds)(joint / PEEK(own->pace_alone)) : 0;
    own->loss = within(own->loss + loss, -MOST_CREDIT, MOST_CLOSED);
    if (is_known && own->loss <= SETTLING_LOSS)
        return own->loss < 0 ? ADVICE_STAY : ADVICE_LOOK_AGAIN;
    close_to_thieves(neighbour, now, own->loss);
    own->loss = 0;
    return ADVICE_MOVE;
}

/* Of two that fight, the one that is closed for longer is where the tasks are gathering. */
static bool is_host(const Placement *own, const Placement *neighbour, Nanoseconds now) {
    return placement_is_closed(own, now) && PEEK(own->closed_until) > PEEK(neighbour->closed_until);
}

static Advice advise(Placement *own, Placement *neighbour, const Meetings *meetings,
                     Nanoseconds now, int64_t effort) {
    Nanoseconds time = now - own->reviewed_at + 1;
    bool in_company = count_shared(meetings, neighbour) * CLOSE_TOGETHER >= time;
    if (in_company && !is_host(own, neighbour, now))
        return weigh(own, neighbour, now, effort);
    if (in_company && !PEEK(neighbour->is_resting))
        return ADVICE_STAY;
    if (placement_is_closed(own, now))
        measure_pace(own, (double)effort / (double)time, now);
    return ADVICE_NONE;
}

Advice placement_review(Placement *own, Placement *neighbour, Meetings *meetings, Nanoseconds now,
                        int64_t effort) {
    bool meets_often = (int64_t)meetings->count * CLOSE_TOGETHER > now - own->reviewed_at;
    Advice advice = meets_often
                        ? advise(own, neighbour, meetings, now, effort - own->reviewed_effort)
                        : ADVICE_NONE;
    show(own, meets_often ? meetings : &(Meetings){0});
    *meetings = (Meetings){0};
    own->reviewed_at = now;
    own->reviewed_effort = effort;
    return advice;
}
