/* As philosophers.cln. A fork has two users, so its queue needs one place. A meal takes one step of
   its own, the fewest with which the assertion could fail. */
#define PROCESSES N
#include "sync.pml"

byte fork[N] = 1;
bool eating[N];
QUEUE(at_fork[N], 1);

active [N] proctype Philosopher() {
    byte first = (_pid < N - 1 -> _pid : 0), second = (_pid < N - 1 -> _pid + 1 : N - 1);
    do
    :: STEP(wait(fork[first], at_fork[first]));
       STEP(wait(fork[second], at_fork[second]));
       STEP(eating[_pid] = true; assert(!eating[(_pid + 1) % N]));
       STEP(eating[_pid] = false; signal(fork[first], at_fork[first]));
       STEP(signal(fork[second], at_fork[second]))
    od
}
