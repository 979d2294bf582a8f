/* A search is passes until one has assumed nothing wrong (conflicts.h), then a look for cycles, and
 * then the telling of what was found. */
#include "verify/verify.h"

#include <stdlib.h>

#include "verify/cycles.h"
#include "verify/liveness.h"
#include "verify/outcomes.h"
#include "verify/witness.h"

enum {
    WORTH_LEARNING = 2000, /* states for which a pass that will be done again goes on anyway */
    MOST_EXPLAINED = 8,
};

#define GAPS_OF_SAMPLING (GAP(RANDOM) | GAP(SERVERS) | GAP(CLOCK) | GAP(WORKERS))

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

/* Sorts the leads. HAZARD_KINDS if there are none. */
static HazardKind gravest(Leads *leads) {
    if (!leads->count)
        return HAZARD_KINDS;
    qsort(leads->items, leads->count, sizeof(Lead), by_gravity);
    return leads->items[0].kind;
}

/* Returns whether the pass stands. What one finds is true even if it assumed wrongly. An error ends
 * its move early, and may so hide what others would have done. */
static bool run_pass(Pass *pass) {
    Conflicts *conflicts = &pass->search->safety.conflicts;
    uint64_t sound_states = 0;
    while (!pass_is_over(pass)) {
        pass_do_level(pass);
        bool is_sound = conflicts_are_as_assumed(conflicts);
        bool has_more = !pass_is_over(pass) || !is_sound || (pass->kinds & 1U << HAZARD_ERROR);
        if (has_more && pass_has_found_enough(pass))
            pass->gaps |= GAP(HAZARD);
        if (is_sound)
            sound_states = pass->states;
        else if (pass->states > 2 * sound_states + WORTH_LEARNING)
            break;
    }
    pass_dismiss(pass);
    if (conflicts->contradicted)
        pass->depth = 0;
    return !conflicts->contradicted || (pass->gaps & (GAP(TIME) | GAP(INTERRUPTED) | GAP(HAZARD)));
}

static bool has_time(void *pass) {
    return pass_poll(pass);
}

static Graph graph_of(Pass *pass) {
    const Search *search = pass->search;
    return (Graph){&pass->store, &pass->nodes, search->labels, search->subject->program->may_poll,
                   has_time,     pass};
}

static bool may_have_cycle(Pass *pass) {
    Graph graph = graph_of(pass);
    return cycles_may_exist(&graph);
}

/* Returns whether it found one. */
static bool seek(Pass *pass, bool (*find)(const Graph *, Lead *)) {
    if (pass->search->plan->wants_first && pass_has_found_enough(pass)) {
        pass->gaps |= GAP(HAZARD);
        return false;
    }
    Graph graph = graph_of(pass);
    Lead lead;
    if (find(&graph, &lead) && (!lead.node || ARRAY_PUSH(&pass->leads, lead))) {
        pass->kinds |= lead.node ? 1U << lead.kind : 0;
        return lead.node;
    }
    free(lead.cycle.items);
    if (pass_poll(pass))
        pass->gaps |= GAP(MEMORY);
    return false;
}

/* A cycle that comes of sampling, or of a wrong assumption, might not be there at all. */
static bool wants_cycles(Pass *pass) {
    const Search *search = pass->search;
    return search->subject->program->loops && !search->safety.conflicts.contradicted &&
           !(pass->gaps & (GAP(TIME) | GAP(INTERRUPTED) | GAPS_OF_SAMPLING)) &&
           (gravest(&pass->leads) != HAZARD_ERROR || search->plan->outcomes);
}

/* Returns whether the pass stands, which it does not if a deadlock needs labels to be told. */
static bool look_for_cycles(Pass *pass) {
    Search *search = pass->search;
    if (!wants_cycles(pass))
        return true;
    bool has_deadlock = search->subject->program->may_poll && seek(pass, cycles_find_polling);
    has_deadlock |= seek(pass, cycles_find_stuck);
    if (has_deadlock && !search->labels)
        return false;
    if (!pedigrees_fit_in_a_set(&search->pedigrees)) {
        pass->gaps |= may_have_cycle(pass) ? GAP(CYCLES) : 0;
    } else if (search->plan->liveness) {
        if (!has_deadlock)
            seek(pass, liveness_find_starvation);
        seek(pass, liveness_find_livelock);
    }
    return true;
}

/* The first of each kind is always told, so that a flood of one does not hide another. */
static bool tell(Pass *pass, Finding *earlier, VerifyReport *report) {
    Leads *leads = &pass->leads;
    report->coverage = pass_coverage(pass);
    report->gaps = pass->gaps;
    if (earlier->kind < gravest(leads) && !witness_add(report, earlier))
        return false;
    for (size_t i = 0; i < leads->count; i++) {
        Finding finding;
        if (i >= MOST_EXPLAINED && leads->items[i - 1].kind == leads->items[i].kind)
            report->untold += leads->items[i].kind != HAZARD_ROLLBACK;
        else if (!witness_write(pass, &leads->items[i], &finding) || !witness_add(report, &finding))
            return false;
    }
    return outcomes_list(&pass->store, &pass->endings, report);
}

/* A later pass may meet a limit before it has come as far. */
static bool keep_gravest(Pass *pass, Finding *earlier) {
    if (gravest(&pass->leads) >= earlier->kind)
        return true;
    finding_free(earlier);
    return witness_write(pass, pass->leads.items, earlier);
}

static bool run_passes(Search *search, Finding *earlier, VerifyReport *report) {
    for (Pass pass; pass_begin(&pass, search); pass_free(&pass)) {
        if (search->subject->program->reads_workers)
            pass.gaps |= GAP(WORKERS);
        bool stands = run_pass(&pass);
        bool fits = keep_gravest(&pass, earlier);
        if (!fits || (stands && look_for_cycles(&pass))) {
            bool told = fits && tell(&pass, earlier, report);
            pass_free(&pass);
            return told;
        }
        if (stands)
            search->labels = true;
        else
            conflicts_revise(&search->safety.conflicts);
    }
    return false;
}

bool verify(const Subject *subject, const VerifyPlan *plan, VerifyReport *report) {
    Search search = {subject, plan, .start = monotonic_now(), .labels = plan->liveness};
    search.next_progress = search.start;
    *report = (VerifyReport){.subject = *subject, .plan = *plan};
    Finding earlier = {.kind = HAZARD_KINDS};
    pedigrees_init(&search.pedigrees);
    bool done = safety_init(&search.safety, subject->program, plan, &search.pedigrees) &&
                run_passes(&search, &earlier, report);
    finding_free(&earlier);
    report->seconds = (double)(monotonic_now() - search.start) / SECOND;
    safety_free(&search.safety);
    pedigrees_free(&search.pedigrees);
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
