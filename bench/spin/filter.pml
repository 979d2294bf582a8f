/* As filter.cln. A step makes one access to shared memory, as in CLANG, and takes in the private
   work after it. Locals are cleared as soon as they are dead. */

byte level[N], victim[N], inside;

#define FIRST_OTHER (_pid == 0 -> 1 : 0)
#define NEXT_OTHER (other + 1 == _pid -> other + 2 : other + 1)

active [N] proctype Contender() {
    byte l = 1, other;
    bool ahead;
climb:
    level[_pid] = l;
    d_step { victim[l] = _pid; other = FIRST_OTHER };
look:
    ahead = level[other] >= l;
    atomic {
        other = (ahead && victim[l] == _pid -> other : NEXT_OTHER);
        ahead = false;
        if
        :: other < N -> goto look
        :: other >= N && l < N - 1 -> other = 0; l++; goto climb
        :: else -> other = 0; l = 1
        fi
    };
    inside = _pid;
    assert(inside == _pid);
    level[_pid] = 0;
    goto climb
}
