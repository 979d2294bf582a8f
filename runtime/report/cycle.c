#include "runtime/report/cycle.h"

#include "runtime/core/cobegin.h"
#include "runtime/core/operation.h"
#include "runtime/report/waits.h"
#include "sync/monitor.h"
#include "sync/objects.h"

enum { EFFORT_OF_HOP = 100, MOST_EFFORT = 100 * 1000 * 1000, STARTS = 100, MEMBERS_DRAWN = 8 };

static const Process *hop(WaitCycle *cycle, const Run *run, const Process *process) {
    cycle->effort += EFFORT_OF_HOP;
    return cycle->effort < MOST_EFFORT ? process_rival(run, process, &cycle->effort) : NULL;
}

/* By Brent's algorithm. It is drawn from `from` if that is a member. */
void wait_cycle_seek(WaitCycle *cycle, const Run *run, const Process *from) {
    const Process *mark = from, *at = from;
    size_t length = 0;
    for (size_t hops = 1, stretch = 1; !cycle->length; hops++) {
        if (!(at = hop(cycle, run, at)))
            return;
        if (at == from || at == mark) {
            cycle->length = at == from ? hops : length + 1;
        } else if (++length == stretch) {
            mark = at;
            length = 0;
            stretch *= 2;
        }
    }
    for (size_t i = 0; !cycle->members[i] && i < cycle->length; i++) {
        cycle->members[i] = at;
        if (i + 1 == CYCLE_MEMBERS_KEPT || !(at = process_rival(run, at, &cycle->effort)))
            break;
    }
}

/* To describe a wait may walk the processes, so this walk must be over first. */
void wait_cycle_seek_anywhere(WaitCycle *cycle, const Run *run) {
    const Process *starts[STARTS];
    size_t count = 0;
    for (const Process *process = run->main; process && count < STARTS;
         process = process_after(process))
        if (sync_waits(&process->waiter, PATIENCE_ENDLESS))
            starts[count++] = process;
    for (size_t i = 0; i < count && !cycle->length; i++)
        wait_cycle_seek(cycle, run, starts[i]);
}

static void draw_member(FILE *out, const Run *run, const Process *process) {
    Operation wait = process_operation(run, process);
    bool wants_monitor = kind_of_wait[process->waiter.state] == &monitor_kind;
    describe_party(out, run, process);
    fputs(" -> ", out);
    if (process->waiter.state == WAIT_RETURNING || !wait.object)
        return; /* it may want several */
    describe_address(out, run, process, wants_monitor ? wait.monitor : wait.object);
    fputs(" -> ", out);
}

void wait_cycle_describe(FILE *out, const Run *run, const WaitCycle *cycle) {
    if (!cycle->length)
        return;
    fputs("  the cycle of waiting: ", out);
    for (size_t i = 0; i < MEMBERS_DRAWN && cycle->members[i]; i++)
        draw_member(out, run, cycle->members[i]);
    if (cycle->length > MEMBERS_DRAWN)
        fprintf(out, "... %zu more -> ", cycle->length - MEMBERS_DRAWN);
    describe_party(out, run, cycle->members[0]);
    fputc('\n', out);
}
