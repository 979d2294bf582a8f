/* The list of processes and their waits, in a screenful however many there are. */
#include <stdlib.h>

#include "runtime/core/cobegin.h"
#include "runtime/report/cycle.h"
#include "runtime/report/report.h"
#include "runtime/report/waits.h"

enum {
    MOST_LINES = 20,
    SMALL_GROUP = 3, /* is listed in full, even when there is no room for all processes */
};

/* Processes of one routine that wait at one position in the same way. */
typedef struct {
    const Process *members[MOST_LINES]; /* the first few */
    const Process *last;
    size_t count;
} Group;

typedef struct {
    Group groups[MOST_LINES];
    size_t group_count;
    size_t processes, ungrouped;
} Survey;

static bool are_alike(const Run *run, const Process *a, const Process *b) {
    return a->pc == b->pc && a->waiter.state == b->waiter.state &&
           process_routine(run, a) == process_routine(run, b);
}

static void survey_add(Survey *survey, const Run *run, const Process *process) {
    size_t i = 0;
    while (i < survey->group_count && !are_alike(run, survey->groups[i].last, process))
        i++;
    survey->processes++;
    if (i == MOST_LINES) {
        survey->ungrouped++;
        return;
    }
    Group *group = &survey->groups[i];
    survey->group_count += i == survey->group_count;
    if (group->count < MOST_LINES)
        group->members[group->count] = process;
    group->count++;
    group->last = process;
}

static void describe_state(FILE *out, const Run *run, const Process *process, const char *joint) {
    fputs(" at ", out);
    describe_position(out, run, frame_innermost(run, process).at);
    fputs(joint, out);
    describe_wait(out, run, process);
    fputc('\n', out);
}

static void list_group(FILE *out, const Run *run, const Group *group) {
    for (size_t i = 0; i < group->count; i++) {
        fputs("  ", out);
        describe_party(out, run, group->members[i]);
        describe_state(out, run, group->members[i], " ");
    }
}

static void sum_up_group(FILE *out, const Run *run, const Group *group) {
    fprintf(out, "  %zu processes, ", group->count);
    describe_party(out, run, group->members[0]);
    fputs(" to ", out);
    describe_party(out, run, group->last);
    fputc(',', out);
    describe_state(out, run, group->members[0], "; the first ");
}

void describe_processes(FILE *out, const Run *run) {
    Survey survey = {0};
    for (const Process *process = run->main; process; process = process_after(process))
        survey_add(&survey, run, process);
    size_t spare_lines = MOST_LINES - survey.group_count;
    for (size_t i = 0; i < survey.group_count; i++) {
        const Group *group = &survey.groups[i];
        bool in_full = survey.processes <= MOST_LINES ||
                       (group->count <= SMALL_GROUP && group->count - 1 <= spare_lines);
        if (in_full)
            spare_lines -= group->count - 1;
        (in_full ? list_group : sum_up_group)(out, run, group);
    }
    if (survey.ungrouped)
        fprintf(out, "  and %zu more at other places\n", survey.ungrouped);
}

void report_deadlock(Run *run) {
    size_t length;
    run->phrase = "deadlock";
    FILE *out = open_memstream(&run->message, &length);
    if (!out)
        return;
    describe_heading(out, run, NULL, run->phrase);
    fputs("no process can ever go on\n", out);
    describe_processes(out, run);
    WaitCycle cycle = {0};
    wait_cycle_seek_anywhere(&cycle, run);
    wait_cycle_describe(out, run, &cycle);
    fclose(out);
}
