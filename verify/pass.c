#include "verify/pass.h"

#include <stdlib.h>

enum {
    TICK = 100 * MILLISECOND,
    WIDE = 256,            /* a narrower level is over before another thread has woken */
    SHARE = 64,            /* states that a thread takes at a time */
    WORTH_GRAVER = 100000, /* states for which a pass that has a hazard looks for a graver */
    UPKEEP = 24,           /* bytes a state, at most, in the lists and in the search for cycles */
};

static Machine *machine_of(Hand *hand) {
    return &hand->explorer.driver.machine;
}

static bool is_stopping(const Pass *pass) {
    return atomic_load_explicit(&pass->gaps, memory_order_relaxed) & GAPS_THAT_STOP;
}

static bool may_go_on(Explorer *explorer) {
    Hand *hand = container_of(explorer, Hand, explorer);
    if (hand == hand->pass->hands)
        pass_poll(hand->pass);
    return !is_stopping(hand->pass);
}

static bool equip(Pass *pass, Hand *hand) {
    Search *search = pass->search;
    bool equipped = explorer_init(&hand->explorer, search->subject, &search->safety,
                                  &search->pedigrees, &pass->store, search->labels);
    hand->pass = pass;
    hand->explorer.may_go_on = may_go_on;
    if (!equipped)
        explorer_free(&hand->explorer);
    return equipped;
}

Coverage pass_coverage(const Pass *pass) {
    return (Coverage){pass->states, pass->transitions, pass->depth, pass->store.charged};
}

bool pass_poll(Pass *pass) {
    Search *search = pass->search;
    const VerifyPlan *plan = search->plan;
    Nanoseconds now = monotonic_now();
    if (plan->seconds > 0 && (double)(now - search->start) / SECOND >= plan->seconds)
        pass->gaps |= GAP(TIME);
    if (plan->progress && now >= search->next_progress) {
        Coverage coverage = pass_coverage(pass);
        search->next_progress = now + TICK;
        pass->gaps |= plan->progress(plan->context, &coverage) ? 0 : GAP(INTERRUPTED);
    }
    return !(pass->gaps & (GAP(TIME) | GAP(INTERRUPTED)));
}

bool pass_has_found_enough(const Pass *pass) {
    const VerifyPlan *plan = pass->search->plan;
    unsigned hazards = pass->kinds & ~(1U << HAZARD_ROLLBACK);
    return hazards && !plan->outcomes &&
           ((hazards & 1U << HAZARD_ERROR) || plan->wants_first || pass->states >= WORTH_GRAVER);
}

/* ---- One thread's work ---- */

/* A small search finishes its level, so that what it finds does not depend on the threads. */
static void count_in(Hand *hand, size_t states) {
    Pass *pass = hand->pass;
    uint64_t limit = pass->search->plan->max_states;
    GapSet gaps = machine_of(hand)->gaps;
    pass->transitions += hand->explorer.transitions;
    hand->explorer.transitions = 0;
    if (atomic_fetch_add(&pass->states, states) + states > limit && limit)
        gaps |= GAP(STATES);
    if (!store_charge(&pass->store, states * UPKEEP))
        gaps |= GAP(MEMORY);
    ARRAY_EACH (lead, &hand->explorer.leads)
        if (!(pass->kinds & 1U << lead->kind))
            pass->kinds |= 1U << lead->kind;
    if (pass->states >= WORTH_GRAVER && pass_has_found_enough(pass))
        gaps |= GAP(HAZARD);
    if (gaps & ~pass->gaps)
        pass->gaps |= gaps;
}

static void expand_share(Hand *hand, size_t first, size_t end) {
    Pass *pass = hand->pass;
    Explorer *explorer = &hand->explorer;
    size_t known = explorer->fresh.count;
    store_enter(&machine_of(hand)->visitor);
    for (size_t i = first; i < end; i++) {
        if (i + 1 < end)
            __builtin_prefetch(store_node(&pass->store, pass->nodes.items[i + 1]));
        if (!explorer_expand(explorer, pass->nodes.items[i], pass->depth))
            break;
    }
    store_leave(&machine_of(hand)->visitor);
    count_in(hand, explorer->fresh.count - known);
}

static void expand_level(Hand *hand) {
    Pass *pass = hand->pass;
    size_t end = pass->nodes.count;
    for (size_t first; !is_stopping(pass) && (first = atomic_fetch_add(&pass->next, SHARE)) < end;)
        expand_share(hand, first, first + SHARE < end ? first + SHARE : end);
}

static void help(void *argument) {
    Hand *hand = argument;
    Pass *pass = hand->pass;
    mutex_lock(&pass->mutex);
    for (uint64_t levels = 0; !pass->closing;) {
        if (levels == pass->shared_levels) {
            condvar_wait(&pass->begun, &pass->mutex);
            continue;
        }
        levels++;
        mutex_unlock(&pass->mutex);
        expand_level(hand);
        mutex_lock(&pass->mutex);
        if (--pass->busy == 0)
            condvar_signal(&pass->done);
    }
    mutex_unlock(&pass->mutex);
}

/* ---- The caller's ---- */

/* It makes do with as many as it can get. */
static void hire(Pass *pass) {
    pass->has_hired = true;
    while (pass->hand_count < pass->search->plan->threads) {
        Hand *hand = &pass->hands[pass->hand_count];
        if (!equip(pass, hand))
            return;
        if (!thread_start(&hand->thread, help, hand)) {
            explorer_free(&hand->explorer);
            return;
        }
        pass->hand_count++;
    }
}

static bool helpers_finish_soon(Pass *pass) {
    Nanoseconds until = monotonic_now() + TICK;
    mutex_lock(&pass->mutex);
    while (pass->busy && condvar_wait_until(&pass->done, &pass->mutex, until))
        continue;
    bool have_finished = !pass->busy;
    mutex_unlock(&pass->mutex);
    return have_finished;
}

static void share_level(Pass *pass) {
    if (!pass->has_hired)
        hire(pass);
    mutex_lock(&pass->mutex);
    pass->shared_levels++;
    pass->busy = pass->hand_count - 1;
    condvar_broadcast(&pass->begun);
    mutex_unlock(&pass->mutex);
    expand_level(pass->hands);
    while (!helpers_finish_soon(pass))
        pass_poll(pass);
}

static void collect(Pass *pass, Explorer *explorer) {
    bool fits = true;
    ARRAY_EACH (lead, &explorer->leads)
        fits &= ARRAY_PUSH(&pass->leads, *lead);
    ARRAY_EACH (id, &explorer->endings)
        fits &= ARRAY_PUSH(&pass->endings, *id);
    ARRAY_EACH (id, &explorer->fresh)
        fits &= ARRAY_PUSH(&pass->nodes, *id);
    explorer->leads.count = explorer->endings.count = explorer->fresh.count = 0;
    if (!fits)
        pass->gaps |= GAP(MEMORY);
}

void pass_do_level(Pass *pass) {
    size_t end = pass->nodes.count;
    pass->next = pass->level;
    if (end - pass->level < WIDE)
        expand_level(pass->hands);
    else
        share_level(pass);
    if (!is_stopping(pass)) {
        pass->level = end;
        pass->depth++;
    }
    for (unsigned i = 0; i < pass->hand_count; i++)
        collect(pass, &pass->hands[i].explorer);
}

bool pass_begin(Pass *pass, Search *search) {
    const VerifyPlan *plan = search->plan;
    *pass = (Pass){.search = search};
    if (!store_init(&pass->store, plan->memory, plan->threads))
        return false;
    mutex_init(&pass->mutex);
    condvar_init(&pass->begun);
    condvar_init(&pass->done);
    Hand *own = pass->hands = aligned_alloc(CACHE_LINE, plan->threads * sizeof(Hand));
    if (!own || !equip(pass, own)) {
        pass_free(pass);
        return false;
    }
    pass->hand_count = 1;
    store_enter(&machine_of(own)->visitor);
    explorer_add_start(&own->explorer);
    store_leave(&machine_of(own)->visitor);
    count_in(own, own->explorer.fresh.count);
    collect(pass, &own->explorer);
    return true;
}

void pass_dismiss(Pass *pass) {
    mutex_lock(&pass->mutex);
    pass->closing = true;
    condvar_broadcast(&pass->begun);
    mutex_unlock(&pass->mutex);
    for (unsigned i = 0; i < pass->hand_count; i++) {
        if (i > 0)
            thread_join(&pass->hands[i].thread);
        explorer_free(&pass->hands[i].explorer);
    }
    pass->hand_count = 0;
}

void pass_free(Pass *pass) {
    pass_dismiss(pass);
    ARRAY_EACH (lead, &pass->leads)
        free(lead->cycle.items);
    free(pass->leads.items);
    free(pass->endings.items);
    free(pass->nodes.items);
    free(pass->hands);
    condvar_destroy(&pass->done);
    condvar_destroy(&pass->begun);
    mutex_destroy(&pass->mutex);
    store_free(&pass->store);
}
