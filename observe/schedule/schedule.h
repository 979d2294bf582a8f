/* A schedule: who runs when, and what chance decides. It names positions in the source and not
 * instructions, so it still means the same after the compiler has changed. */
#ifndef PEAL_OBSERVE_SCHEDULE_SCHEDULE_H
#define PEAL_OBSERVE_SCHEDULE_SCHEDULE_H

#include "observe/hazard.h"
#include "observe/roster.h"

/* One process runs until it blocks or ends. If it has a `line`, it stops sooner: when it has taken
 * `passes` steps from that line and column in this turn, and is about to take another. */
typedef struct {
    uint32_t process; /* as a Roster numbers them */
    SourceLine line;
    int32_t column;
    uint32_t passes;
    uint32_t steps; /* that it took; a turn that takes many more has lost its way, and is ended */
    bool times_out; /* instead, the process's timer runs out, and it takes no step */
} Turn;

/* Never 0, and different for each position that a program can have. */
uint64_t position_key(SourceLine line, int32_t column);

/* A `random`, or the choice of an alternative or a server. Each process takes its own in order. */
typedef struct {
    uint32_t process, value;
} Choice;

/* All zero is an empty one. */
typedef struct {
    ARRAY(Turn) turns;
    ARRAY(Choice) choices;
    size_t cycle;          /* so many of the last turns can be taken again for ever, */
    HazardKind cycle_kind; /* and that is a hazard of this kind */
    bool to_end;           /* it goes on past its hazard, to show the harm */
} Schedule;

void schedule_free(Schedule *schedule);

/* Writes a run down. */
typedef struct {
    Schedule *schedule;
    const Process *runner; /* whose turn is open */
    Map passes;            /* for each position, in that turn */
    bool failed;           /* memory ran out */
} Recorder;

/* With a NULL schedule, the callbacks of a step are not to be called. */
void recorder_begin(Recorder *recorder, Schedule *schedule);
void recorder_before(Recorder *recorder, const Run *run, const Process *process, uint32_t number);
void recorder_choice(Recorder *recorder, uint32_t number, uint32_t value);
void recorder_time_out(Recorder *recorder, const Run *run, uint32_t number);

/* The process whose turn is open has blocked, or stopconcurrency has ended it. */
void recorder_close_turn(Recorder *recorder);

/* Notes where the last turn stopped, if the run is about to be cut short. */
void recorder_cut(Recorder *recorder, const Run *run);
void recorder_free(Recorder *recorder);

/* Follows a schedule as far as it can. It skips a turn whose process is not ready, and after the
 * last it switches as seldom as is fair. */
typedef struct {
    const Schedule *schedule;
    size_t turn;
    uint32_t passes, steps; /* in that turn */
    uint32_t runner;
    bool is_serial; /* after the last turn it switches only from a process that may be spinning */
    bool times_out; /* the process that was picked is blocked, and its timer is to fire */
    bool strayed;   /* a turn of the cycle could not be taken */
    uint64_t cycle_start;   /* the step at which that began */
    Map next_choice;        /* for a process's number + 1: an index + 1 */
    ARRAY(uint32_t) follow; /* for a choice: the index + 1 of the same process's next */
} Player;

/* Fails only if memory runs out. */
bool player_begin(Player *player, const Schedule *schedule);

/* NULL after the last turn of a cycle, or if nobody can move. */
Process *player_pick(Player *player, const Run *run, const Roster *roster, Process *proposal);
uint32_t player_choose(Player *player, uint32_t count, uint32_t proposal);
void player_end_turn(Player *player); /* when the process that was picked has blocked */
void player_free(Player *player);

#endif
