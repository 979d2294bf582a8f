/* As barrier.cln. What the mutex guards shares a step with the next operation on a semaphore. */
#define PROCESSES N
#include "sync.pml"

byte phase[N], arrived, mutex = 1, entrance, way_out;
QUEUE(at_mutex, N);
QUEUE(at_entrance, N);
QUEUE(at_way_out, N);

inline meet(turnstile, queue) {
    STEP(wait(mutex, at_mutex));
    if
    :: d_step { !blocked[_pid] && arrived < N - 1 -> arrived++; signal(mutex, at_mutex) }
    :: d_step { !blocked[_pid] && arrived == N - 1 -> arrived = 0; signal(turnstile, queue); k = 1 };
       do
       :: d_step { k < N -> signal(turnstile, queue); k++ }
       :: d_step { k == N -> signal(mutex, at_mutex); k = 0 }; break
       od
    fi;
    atomic { wait(turnstile, queue) }
}

active [N] proctype Worker() {
    byte k;
    do
    :: STEP(phase[_pid] = 1 - phase[_pid]);
       meet(entrance, at_entrance);
       STEP(assert(phase[(_pid + 1) % N] == phase[_pid]));
       meet(way_out, at_way_out)
    od
}
