/* A search is passes until one has assumed nothing wrong (conflicts.h), then a look for cycles, and
 * then the telling of what was found. */
#include "stress/verify/verify.h"

#include <stdlib.h>

#include "stress/verify/cycles.h"
#include "stress/verify/outcomes.h"
#include "stress/verify/witness.h"

enum {
    WORTH_LEARNING = 2000, /* states for which a pass that will be done again goes on anyway */
    WORTH_GRAVER = 100000, /* and for which one that has a hazard looks for a graver */
    MOST_EXPLAINED = 8,
};

#define GAPS_OF_SAMPLING (GAP(RANDOM) | GAP(SERVERS) | GAP(CLOCK) | GAP(WORKERS))

static HazardKind gravest(const Leads *leads) {
    HazardKind kind = HAZARD_KINDS;
    ARRAY_EACH (lead, leads)
        kind = lead->kind < kind ? lead->kind : kind;
    return kind;
}

static bool has_found_enough(const Pass *pass) {
    if (pass->search->plan->outcomes || !pass->leads.count)
        return false;
    return gravest(&pass->leads) == HAZARD_ERROR || pass->states >= WORTH_GRAVER;
}

/* Returns whether the pass stands. What one finds is true even if it assumed wrongly. */
static bool run_pass(Pass *pass) {
    Conflicts *conflicts = &pass->search->safety.conflicts;
    uint64_t sound_states = 0;
    while (!pass_is_over(pass)) {
        pass_do_level(pass);
        if (conflicts_are_as_assumed(conflicts))
            sound_states = pass->states;
        else if (pass->states > 2 * sound_states + WORTH_LEARNING)
            break;
        if (!conflicts->contradicted && !pass_is_over(pass) && has_found_enough(pass))
            pass->gaps |= GAP(HAZARD);
    }
    pass_dismiss(pass);
    if (conflicts->contradicted)
        pass->depth = 0;
    return !conflicts->contradicted || (pass->gaps & (GAP(TIME) | GAP(INTERRUPTED)));
}

static bool has_time(void *pass) {
    return pass_poll(pass);
}

static Graph graph_of(Pass *pass) {
    return (Graph){&pass->store, &pass->nodes, pass->search->labels, has_time, pass};
}

static bool may_have_cycle(Pass *pass) {
    Graph graph = graph_of(pass);
    return cycles_may_exist(&graph);
}

/* Returns whether it found one. */
static bool seek(Pass *pass, bool (*find)(const Graph *, Lead *)) {
    Graph graph = graph_of(pass);
    Lead lead;
    if (find(&graph, &lead) && (!lead.node || ARRAY_PUSH(&pass->leads, lead)))
        return lead.node;
    free(lead.cycle.items);
    if (pass_poll(pass))
        pass->gaps |= GAP(MEMORY);
    return false;
}

/* A cycle that comes of sampling might not be there at all. Returns whether the pass stands, which
 * it does not if a stuck group needs labels to be told. */
static bool look_for_cycles(Pass *pass) {
    Search *search = pass->search;
    const VerifyPlan *plan = search->plan;
    if (!search->subject->program->bytecode->uses[OP_LOOP] ||
        (pass->gaps & (GAP(TIME) | GAP(INTERRUPTED) | GAPS_OF_SAMPLING)) ||
        (gravest(&pass->leads) == HAZARD_ERROR && !plan->outcomes))
        return true;
    bool has_stuck = seek(pass, cycles_find_stuck);
    if (has_stuck && !search->labels)
        return false;
    if (!places_fit_in_a_set(&search->places)) {
        pass->gaps |= may_have_cycle(pass) ? GAP(PLACES) : 0;
    } else if (plan->liveness) {
        if (!has_stuck)
            seek(pass, cycles_find_starvation);
        seek(pass, cycles_find_livelock);
    }
    return true;
}

static int by_gravity(const void *left, const void *right) {
    const Lead *a = left;
    const Lead *b = right;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return a->node != b->node ? (a->node < b->node ? -1 : 1)
                              : a->moves[0].mover - b->moves[0].mover;
}

/* The first of each kind is always told, so that a flood of one does not hide another. */
static bool tell(Pass *pass, VerifyReport *report) {
    Leads *leads = &pass->leads;
    report->coverage = pass_coverage(pass);
    report->gaps = pass->gaps;
    if (leads->count)
        qsort(leads->items, leads->count, sizeof(Lead), by_gravity);
    for (size_t i = 0; i < leads->count; i++) {
        if (i >= MOST_EXPLAINED && leads->items[i - 1].kind == leads->items[i].kind)
            report->untold++;
        else if (!witness_add(report, pass, &leads->items[i]))
            return false;
    }
    return outcomes_list(&pass->store, &pass->endings, report);
}

static bool run_passes(Search *search, VerifyReport *report) {
    for (Pass pass; pass_begin(&pass, search); pass_free(&pass)) {
        if (search->subject->program->bytecode->uses[OP_WORKERS])
            pass.gaps |= GAP(WORKERS);
        if (!run_pass(&pass)) {
            conflicts_revise(&search->safety.conflicts);
        } else if (!look_for_cycles(&pass)) {
            search->labels = true;
        } else {
            bool told = tell(&pass, report);
            pass_free(&pass);
            return told;
        }
    }
    return false;
}

bool verify(const Subject *subject, const VerifyPlan *plan, VerifyReport *report) {
    Search search = {subject, plan, .start = monotonic_now(), .labels = plan->liveness};
    search.next_progress = search.start;
    *report = (VerifyReport){.subject = *subject, .plan = *plan};
    places_init(&search.places);
    bool done = safety_init(&search.safety, subject->program->bytecode, plan, &search.places) &&
                run_passes(&search, report);
    report->seconds = (double)(monotonic_now() - search.start) / SECOND;
    safety_free(&search.safety);
    places_free(&search.places);
    return done;
}

void verify_report_free(VerifyReport *report) {
    ARRAY_EACH (finding, &report->findings)
        finding_free(finding);
    ARRAY_EACH (ending, &report->endings)
        free(ending->output.bytes);
    free(report->findings.items);
    free(report->endings.items);
}
