#include "runtime/core/run.h"

bool run_interrupt(Run *run, Process *process, Outcome outcome) {
    Process *nobody = NULL;
    if (!atomic_compare_exchange_strong(&run->requester, &nobody, process))
        return false;
    run->request = outcome;
    sched_stop(run->sched);
    return true;
}
