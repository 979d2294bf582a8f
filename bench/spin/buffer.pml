/* As buffer.cln. What the mutex guards is one step, together with its release. */
#define PROCESSES (2 * N)
#define SIZE 3
#include "sync.pml"

byte slot[SIZE], head, tail, spaces = SIZE, items, mutex = 1;
QUEUE(at_spaces, N);
QUEUE(at_items, N);
QUEUE(at_mutex, PROCESSES);

active [N] proctype Producer() {
    do
    :: STEP(wait(spaces, at_spaces)); STEP(wait(mutex, at_mutex));
       STEP(assert(slot[tail] == 0); slot[tail] = 1; tail = (tail + 1) % SIZE;
            signal(mutex, at_mutex));
       STEP(signal(items, at_items))
    od
}

active [N] proctype Consumer() {
    do
    :: STEP(wait(items, at_items)); STEP(wait(mutex, at_mutex));
       STEP(assert(slot[head] == 1); slot[head] = 0; head = (head + 1) % SIZE;
            signal(mutex, at_mutex));
       STEP(signal(spaces, at_spaces))
    od
}
