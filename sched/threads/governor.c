#include "sched/threads/governor.h"

enum {
    SETTLING_TIME = 300 * MICROSECOND, /* for threads to wake, or to hand their tasks on */
    MEASURING_TIME = MILLISECOND,
    LONGEST_READING = 5 * MILLISECOND, /* a longer one says only that the workers were idle */
    WARM_UP = 3 * MILLISECOND,         /* threads that have just been started or woken are slow */
    LEAST_PATIENCE = MILLISECOND,
    MOST_PATIENCE = 256 * MILLISECOND,
    MOST_STRAGGLING = 3, /* readings in a trial that are spoilt by a spare worker at work */
    CLEAR_BACK_OFF = 16,
    SURPRISES_TO_RETRY = 3,
    /* Tasks may be in one another's way if they meet within so much effort, or if a unit of it
       takes so long. */
    EFFORT_PER_MEETING = 8000,
    SLOW_UNIT = 10,
};

/* Ratios of two rates. A tie goes to the wider, which is ready for whatever work comes next. */
static const double NARROW_MUST_GAIN = 1.04, CLEAR_LOSS = 1.3, SURPRISE = 1.6;

void governor_init(Governor *governor, unsigned workers, unsigned cpus) {
    *governor = (Governor){.width = workers,
                           .proven = workers,
                           .ceiling = workers < cpus ? workers : cpus,
                           .patience = LEAST_PATIENCE,
                           .next_trial = WARM_UP};
}

static Nanoseconds change_width(Governor *governor, unsigned width) {
    governor->width = width;
    governor->phase = GOVERNOR_SETTLING;
    governor->stragglings = 0;
    return SETTLING_TIME;
}

static bool trial_wins(const Governor *governor, double rate) {
    if (governor->width > governor->proven)
        return rate * NARROW_MUST_GAIN >= governor->rate;
    return rate > governor->rate * NARROW_MUST_GAIN;
}

static Nanoseconds end_trial(Governor *governor, Nanoseconds now, double rate) {
    if (trial_wins(governor, rate)) {
        /* From either end, the next trial can only go back. */
        bool settled = (governor->width == 1 || governor->width == governor->ceiling) &&
                       rate > governor->rate * CLEAR_LOSS;
        governor->proven = governor->width;
        governor->rate = governor->last_rate = rate;
        governor->patience = settled ? LEAST_PATIENCE * CLEAR_BACK_OFF : LEAST_PATIENCE;
    } else {
        governor->widen_next = governor->width < governor->proven;
        governor->patience *= rate * CLEAR_LOSS < governor->rate ? CLEAR_BACK_OFF : 2;
        if (governor->patience > MOST_PATIENCE)
            governor->patience = MOST_PATIENCE;
    }
    governor->rate_decided = governor->rate;
    governor->next_trial = now + governor->patience;
    return change_width(governor, governor->proven);
}

/* A rate that has changed for good means that the program has moved on to other work. */
static void follow_rate(Governor *governor, double rate) {
    bool surprising =
        rate > governor->rate_decided * SURPRISE || rate * SURPRISE < governor->rate_decided;
    governor->surprises = surprising ? governor->surprises + 1 : 0;
    governor->rate = rate > governor->last_rate ? rate : governor->last_rate; /* noise only slows */
    governor->last_rate = rate;
    if (governor->surprises == SURPRISES_TO_RETRY) {
        governor->patience = LEAST_PATIENCE;
        governor->next_trial = 0;
    }
}

static unsigned least(unsigned a, unsigned b) {
    return a < b ? a : b;
}

static unsigned width_to_try(const Governor *governor, Reading reading) {
    unsigned width = governor->proven, ceiling = governor->ceiling;
    /* Threads that share a CPU and keep running out of work pay the kernel for every turn. */
    if (width > ceiling && reading.searches > reading.busy)
        return ceiling;
    unsigned running = least(reading.busy, least(width, ceiling));
    bool hindered = (reading.meetings + reading.lone_turns) * EFFORT_PER_MEETING > reading.effort ||
                    reading.effort * SLOW_UNIT < reading.duration * running;
    bool may_narrow = hindered && reading.busy > 1 && width > 1;
    if (width < ceiling && (governor->widen_next || !may_narrow))
        return least(2 * width, ceiling);
    if (!may_narrow)
        return width;
    return width > ceiling ? ceiling : running / 2;
}

static double rate_of(Reading reading) {
    return reading.effort > 0 ? (double)reading.effort / (double)reading.duration : 0;
}

/* A spare worker stands down at the end of its slice, which is long in coming if it is in a fight.
 */
static bool is_spoilt(Governor *governor, Reading reading) {
    return governor->width < governor->proven && reading.busy > governor->width &&
           governor->stragglings++ < MOST_STRAGGLING;
}

Nanoseconds governor_consider(Governor *governor, Reading reading) {
    bool idled = reading.duration > LONGEST_READING && !reading.lone_turns;
    if (governor->phase == GOVERNOR_SETTLING || idled || is_spoilt(governor, reading)) {
        governor->phase = GOVERNOR_MEASURING;
        return MEASURING_TIME;
    }
    double rate = rate_of(reading);
    if (governor->width != governor->proven)
        return end_trial(governor, reading.now, rate);
    if (reading.busy > governor->last_busy) /* that rate says nothing of how these get on */
        governor->last_rate = 0;
    governor->last_busy = reading.busy;
    follow_rate(governor, rate);
    unsigned width = width_to_try(governor, reading);
    if (width == governor->width && governor->next_trial < reading.now + WARM_UP)
        governor->next_trial = reading.now + WARM_UP;
    if (reading.now < governor->next_trial)
        return MEASURING_TIME;
    if (governor->proven > governor->ceiling) /* more threads than CPUs cannot win a trial */
        governor->proven = width;
    return change_width(governor, width);
}
