#include "sync/offer.h"

/* So many are enough for a seeded run to choose among. */
enum { OFFERS_CONSIDERED = 16 };

static bool win(Selection *selection) {
    if (selection->terminate)
        return team_recall(selection);
    if (!selection->has_one_lock)
        return !atomic_exchange_explicit(&selection->is_claimed, true, memory_order_acq_rel);
    bool was_claimed = atomic_load_explicit(&selection->is_claimed, memory_order_relaxed);
    atomic_store_explicit(&selection->is_claimed, true, memory_order_relaxed);
    return !was_claimed;
}

bool selection_claim(SyncContext *context, Selection *selection, Option *choice) {
    bool has_every_lock = selection->has_one_lock || !context->sync->plan.threads;
    if (has_every_lock)
        FOR_EACH_OPTION (option, selection)
            option_withdraw(option);
    if (!win(selection))
        return false;
    DELICATE();
    selection->is_posted = !has_every_lock;
    selection->choice = choice;
    sync_wake(context, selection->waiter);
    return true;
}

Offer *offer_choose(SyncContext *context, const Ring *queue, bool any_waiter) {
    Link *link = queue->first;
    uint32_t count = 0;
    RING_EACH(other, queue) {
        if (count == OFFERS_CONSIDERED ||
            (!any_waiter && offer_of(other)->waiter != offer_of(link)->waiter))
            break;
        count++;
    }
    for (uint32_t skip = sched_choose(context->worker, count); skip > 0; skip--)
        link = link->next;
    return offer_of(link);
}
