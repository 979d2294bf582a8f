/* As readers.cln. Entering is a step, and so is all that a process does in the monitor until it
   blocks or leaves. */
#define WRITERS 2
#define PROCESSES (N + WRITERS)
#include "sync.pml"

byte free = 1, signallers[PROCESSES], depth, readers;
bool writing, dirty;
QUEUE(entrants, PROCESSES);
QUEUE(may_read, N);
QUEUE(may_write, WRITERS);

inline enter() { wait(free, entrants) }

/* The latest signaller goes ahead of new callers. */
inline leave() {
    if
    :: depth > 0 -> depth--; blocked[signallers[depth]] = false; signallers[depth] = 0
    :: else -> signal(free, entrants)
    fi
}

inline qwait(condition) { block_on(condition); leave() }

inline qsignal(condition) {
    if
    :: len(condition) > 0 ->
       signallers[depth] = _pid; depth++; blocked[_pid] = true; wake_from(condition)
    :: else
    fi
}

/* Makes the steps in `body` one, but for where the process blocks. */
#define INSIDE(body) STEP(enter()); atomic { body; STEP(leave()) }
#define WAIT_IF(test, condition) STEP(if :: test -> qwait(condition) :: else fi)

active [N] proctype Reader() {
    do
    :: INSIDE(WAIT_IF(writing || len(may_write) > 0, may_read);
              STEP(readers++; qsignal(may_read)));
       assert(!dirty);
       INSIDE(STEP(readers--; if :: readers == 0 -> qsignal(may_write) :: else fi))
    od
}

active [WRITERS] proctype Writer() {
    do
    :: INSIDE(WAIT_IF(writing || readers > 0, may_write); STEP(writing = true));
       d_step { assert(!dirty); dirty = true };
       dirty = false;
       INSIDE(STEP(writing = false;
                   if :: len(may_read) > 0 -> qsignal(may_read) :: else -> qsignal(may_write) fi))
    od
}
