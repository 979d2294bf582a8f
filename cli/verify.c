#include "verify/verify.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/os/cpus.h"
#include "cli/search.h"

static bool show_progress(void *context, const Coverage *coverage) {
    const Searching *searching = context;
    if (searching->shows_progress)
        fprintf(stderr, "\r%" PRIu64 " states, %" PRIu64 " moves deep, %" PRIu64 " MB\033[K",
                coverage->states, coverage->depth, coverage->bytes >> 20);
    return !searching->interrupt.signal;
}

static bool search(const Subject *subject, const Settings *settings, VerifyReport *report) {
    Searching searching;
    VerifyPlan plan = {
        .outcomes = settings->search.outcomes,
        .liveness = settings->search.liveness,
        .reduces = !settings->search.no_reduction,
        .wants_first = settings->search.first,
        .threads = settings->options.workers ? settings->options.workers : cpus_usable(),
        .max_states = settings->search.max_states,
        .seconds = settings->search.seconds,
        .memory = (size_t)subject->max_memory,
        .progress = show_progress,
        .context = &searching,
    };
    search_begin(&searching);
    bool done = verify(subject, &plan, report);
    return search_end(&searching, done, settings->files[0]);
}

static Status deliver(const VerifyReport *report, const Settings *settings) {
    const Finding *worst = report->findings.count ? report->findings.items : NULL;
    if (!settings->search.json)
        verify_report_print(stderr, report);
    else if (!search_print_json(verify_report_to_json(report)))
        return STATUS_USAGE;
    if (settings->search.save && !search_save(&report->subject, worst, settings->search.save))
        return STATUS_USAGE;
    if (worst && worst->kind != HAZARD_ROLLBACK)
        return status_of_hazard(worst->kind);
    return report->gaps ? STATUS_INCOMPLETE : STATUS_OK;
}

static Status examine(PealProgram *program, const Settings *settings) {
    Subject subject;
    if (!search_subject(&subject, program, settings))
        return STATUS_USAGE;
    subject.verifying = true;
    VerifyReport report;
    Status status =
        search(&subject, settings, &report) ? deliver(&report, settings) : STATUS_INCOMPLETE;
    verify_report_free(&report);
    free(subject.input.bytes);
    return status;
}

static Status perform(const Settings *settings) {
    return search_compiled(settings, FOR_VERIFYING, examine);
}

const Command verify_command = {
    "verify", "FILE", "search every schedule: prove a program right, or show how it fails",
    FLAGS_LANGUAGE | FLAGS_SEARCH | FLAGS_VERIFY, perform};
