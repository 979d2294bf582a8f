#include "observe/group.h"

#include "runtime/report/waits.h"

enum { MEMBERS_SHOWN = 20 };

void group_add(Group *group, const Run *run, const Roster *roster, GroupMember member) {
    if (!member.line.number)
        member.line = site_line(process_site(run, roster_process(roster, member.process)));
    group->failed |= !ARRAY_PUSH(&group->members, member);
}

uint64_t group_id(const Group *group, HazardKind kind) {
    LineSet lines = {0};
    ARRAY_EACH (member, &group->members)
        line_set_add(&lines, member->line);
    return group->members.count ? hazard_id_of_lines(kind, &lines) : 0;
}

WaitCycle group_cycle(const Group *group, const Run *run, const Roster *roster) {
    WaitCycle cycle = {0};
    for (size_t i = 0; i < group->members.count && i < MEMBERS_SHOWN; i++)
        if (!group->members.items[i].polls)
            wait_cycle_seek(&cycle, run, roster_process(roster, group->members.items[i].process));
    return cycle;
}

static void describe_member(FILE *out, const Run *run, const Process *process, bool polls) {
    fputs("  ", out);
    describe_party(out, run, process);
    fputs(" at ", out);
    describe_position(out, run, frame_innermost(run, process).at);
    if (polls) {
        fputs(" polls for ever", out);
    } else if (process->waiter.state != WAIT_NONE) {
        fputc(' ', out);
        describe_wait(out, run, process);
    }
    fputc('\n', out);
}

void group_describe(FILE *out, const Group *group, HazardKind kind, const Run *run,
                    const Roster *roster) {
    static const char *const headings[HAZARD_KINDS][2] = {
        [HAZARD_DEADLOCK] = {"deadlock",
                             "every process is blocked or polling, and nothing can change again"},
        [HAZARD_STUCK] = {"deadlock", "some processes can never go on, though others still run"},
        [HAZARD_STARVATION] =
            {"starvation", "some processes can wait for ever, though every other gets its turn"},
        [HAZARD_LIVELOCK] = {"livelock", "these processes can run for ever and make no progress"},
    };
    const GroupMember *members = group->members.items;
    describe_heading(out, run, NULL, headings[kind][0]);
    fprintf(out, "%s\n", headings[kind][1]);
    for (size_t i = 0; i < group->members.count && i < MEMBERS_SHOWN; i++)
        describe_member(out, run, roster_process(roster, members[i].process), members[i].polls);
    if (group->members.count > MEMBERS_SHOWN)
        fprintf(out, "  and %zu more\n", group->members.count - MEMBERS_SHOWN);
    WaitCycle cycle = group_cycle(group, run, roster);
    if (kind <= HAZARD_STUCK)
        wait_cycle_describe(out, run, &cycle);
}
