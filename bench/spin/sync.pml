/* CLANG's semaphores and Hoare monitors, with their first-come, first-served queues.

   An operation is one d_step. One that blocks sets a flag, which the guard of the process's next
   step tests, so waking costs SPIN no step and no state of its own. Define PROCESSES first. */

bool blocked[PROCESSES];
hidden byte woken;

#define STEP(body) d_step { !blocked[_pid] -> body }
#define QUEUE(name, room) chan name = [room] of { byte }

inline block_on(queue) { queue!_pid; blocked[_pid] = true }
inline wake_from(queue) { queue?woken; blocked[woken] = false }

inline wait(count, queue) {
    if
    :: count > 0 -> count--
    :: else -> block_on(queue)
    fi
}

inline signal(count, queue) {
    if
    :: len(queue) > 0 -> wake_from(queue)
    :: else -> count++
    fi
}
