#include "runtime/interp/atomic.h"

#include "runtime/io/output.h"
#include "runtime/report/report.h"

/* Under a seed only the end of the run cuts a statement short, which an observer may bring about.
 */
bool perform_overrun(Core *core, Process *process) {
    const Run *run = core->run;
    if (!atomics_overrun(&core->sync))
        return false;
    ANNOUNCE(&core->sync, OVERRUN, &process->waiter);
    return !run->options.seeded || (!run->cancelled && !run->output->failed);
}

/* Under a seed nobody else is running, so a dump need not end the step. */
bool perform_atomic_request(Core *core, Process *process, Outcome outcome) {
    Run *run = core->run;
    if (outcome != REQUEST_DUMP || !run->options.seeded) {
        atomics_abandon(run->sync.atomics);
        return false;
    }
    output_flush(run);
    report_dump(run, process);
    return true;
}
