/* peal stress --tsan: builds the program with ThreadSanitizer, for a campaign of runs. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/executable.h"
#include "cli/search.h"
#include "stress/campaign.h"

static bool write_input(const char *path, Text input, Complaint *complaint) {
    FILE *out = fopen(path, "we");
    bool written = out && (!input.length || fwrite(input.bytes, input.length, 1, out) == 1);
    return (out && fclose(out) == 0 && written) ||
           complain(complaint, "cannot keep the input in %s: %s", path, strerror(errno));
}

static bool conduct_in(const char *workshop, Campaign *campaign, const Subject *subject,
                       const Settings *settings, const Latch *abandon, Complaint *complaint) {
    const SearchSettings *search = &settings->search;
    char executable[PATH_MAX], input[PATH_MAX];
    if (!path_join(executable, workshop, "program") || !path_join(input, workshop, "input"))
        return complain(complaint, "the path %s is too long", workshop);
    if (!write_input(input, subject->input, complaint) ||
        !executable_link(subject->program, true, executable, abandon, complaint))
        return false;
    CampaignPlan plan = {.executable = executable,
                         .input = input,
                         .options = settings->options,
                         .runs = search->runs,
                         .seconds = search->seconds > 0 ? search->seconds : DEFAULT_SECONDS,
                         .for_each = search->runs && search->seconds == 0,
                         .more_seconds =
                             search->runs || search->seconds > 0 ? 0 : SECONDS_FOR_A_FIRST_END,
                         .abandon = abandon};
    campaign_run(campaign, &plan);
    return true;
}

/* A signal during the build leaves a campaign of no runs, which is still reported. */
static bool conduct(Campaign *campaign, const Subject *subject, const Settings *settings,
                    const Latch *abandon) {
    char workshop[PATH_MAX];
    Complaint complaint;
    bool done = workshop_open(workshop, NULL, &complaint);
    if (done) {
        done = conduct_in(workshop, campaign, subject, settings, abandon, &complaint);
        folder_remove(workshop);
    }
    campaign->interrupted = abandon->is_set;
    if (!done && !campaign->interrupted)
        fprintf(stderr, "peal: %s\n", complaint.text);
    return done || campaign->interrupted;
}

static Status deliver(const Campaign *campaign, const Settings *settings) {
    if (!settings->search.json || campaign->status == STATUS_USAGE)
        campaign_print(stderr, campaign);
    else if (!search_print_json(campaign_to_json(campaign)))
        return STATUS_USAGE;
    return campaign_is_inconclusive(campaign) ? STATUS_INCOMPLETE : campaign->status;
}

Status stress_under_tsan(const PealProgram *program, const Settings *settings) {
    Subject subject;
    if (!search_subject(&subject, program, settings))
        return STATUS_USAGE;
    Campaign campaign = {0};
    Interrupt interrupt;
    interrupt_begin(&interrupt, INTERRUPT_TO_REPORT);
    bool done = conduct(&campaign, &subject, settings, &interrupt.came);
    Status status = done ? deliver(&campaign, settings) : STATUS_USAGE;
    interrupt_end(&interrupt);
    campaign_free(&campaign);
    free(subject.input.bytes);
    interrupt_die_of(interrupt.signal);
    return status;
}
