/* Happens-before, for every race detector.
 *
 * The primitives announce what they acquire and release. This adds the order that comes of starts
 * and ends, stopconcurrency, starred and atomic variables and the process counts, and passes it all
 * on. Where the language leaves room, the order is taken to be the stronger, so that no report is
 * false: a wait comes after every earlier signal, and whoever counts the processes comes after
 * those that it can tell have started others, woken them, blocked or ended. */
#ifndef PEAL_OBSERVE_RACE_ORDER_H
#define PEAL_OBSERVE_RACE_ORDER_H

#include "observe/roster.h"

/* An address that carries order from those who release into it to those who then acquire it. */
typedef struct {
    const void *address;
    const Process *user; /* who can reach it, if it is in a process's memory */
} Token;

/* Knows no primitive. It gets each process as the roster numbers it. */
typedef struct Detector {
    Observer observer;
    const Roster *roster;
    void (*start)(struct Detector *self, uint32_t child, uint32_t parent);
    void (*end)(struct Detector *self, uint32_t process); /* or NULL */
    void (*follow)(struct Detector *self, uint32_t later, uint32_t earlier);
    void (*release)(struct Detector *self, uint32_t process, Token token);
    void (*acquire)(struct Detector *self, uint32_t process, Token token);
    /* A read, a write, an update or a probe, of a variable that can race. */
    void (*access)(struct Detector *self, uint32_t process, const Step *step, const Action *action);
} Detector;

/* The caller has filled in the functions. */
void detector_begin(Detector *detector, Run *run, const Roster *roster);

#endif
