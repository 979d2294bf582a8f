/* The monitors of a trace, each of which has a row in the picture. */
#ifndef PEAL_OBSERVE_TRACE_SEATS_H
#define PEAL_OBSERVE_TRACE_SEATS_H

#include "base/array.h"
#include "base/map.h"
#include "bytecode/line.h"
#include "runtime/core/run.h"

typedef struct {
    char *name;
    struct Actor *holder;
    uint64_t since; /* it has been held, or free */
    SourceLine line;
} Seat;

/* All zero is empty. */
typedef struct {
    ARRAY(Seat) all;
    Map numbers; /* 1 + that of each */
    bool failed; /* memory ran out */
} Seats;

/* Seats each monitor that has only one instance, whether or not it will be used. */
void seats_reserve(Seats *seats, const Run *run);

/* The number of the seat of a monitor that `user` can reach, or ABSENT if there are too many. */
int32_t seat_of(Seats *seats, const Run *run, const Process *user, const struct Monitor *monitor);
void seats_free(Seats *seats);

#endif
