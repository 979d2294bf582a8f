#include "runtime/core/observer.h"

#include "runtime/core/operation.h"

void observers_tell_accesses(const Step *step) {
    const Operation *operation = &step->operation;
    Action access = {ACTION_READ, operation->self, operation->object, .value = operation->value};
    if (operation->verb && operation->verb->reads)
        observers_tell(step, &access);
    access.kind = ACTION_WRITE;
    if (operation->verb && operation->verb->writes)
        observers_tell(step, &access);
}

void observers_tell_part(Core *core, Process *process) {
    core->step.part++;
    Step part = core->step;
    part.process = process;
    part.at = process->pc;
    part.operation = process_operation(core->run, process);
    observers_tell(&part, &(Action){ACTION_PART, .process = &process->waiter});
    observers_tell_accesses(&part);
}
