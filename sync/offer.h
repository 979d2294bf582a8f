/* Ending the wait of a process that has an offer in a queue. All of it needs that queue's lock. */
#ifndef PEAL_SYNC_OFFER_H
#define PEAL_SYNC_OFFER_H

#include "sync/team.h"

static inline Offer *offer_of(Link *link) {
    return (Offer *)link; /* its first member, and NULL stays NULL */
}

static inline void option_withdraw(Option *option) {
    if (option->lock && option->offer.link.next)
        ring_remove(option->queue, &option->offer.link);
}

/* Wakes its process with that choice, unless another has done so. */
bool selection_claim(SyncContext *context, Selection *selection, Option *choice);

/* The first offer of a queue that is not empty, or under a seed any other that would be as fair.
 * With `any_waiter` that may be another process's. */
Offer *offer_choose(SyncContext *context, const Ring *queue, bool any_waiter);

/* Takes an offer out of the queue and wakes its process. NULL if there is none. */
static inline Offer *offer_take(SyncContext *context, Ring *queue, bool any_waiter) {
    while (queue->first) {
        Offer *offer = likely(context->sync->plan.threads)
                           ? offer_of(queue->first)
                           : offer_choose(context, queue, any_waiter);
        ring_remove(queue, &offer->link);
        if (!offer->selection)
            sync_wake(context, offer->waiter);
        if (!offer->selection || selection_claim(context, offer->selection, (Option *)offer))
            return offer;
    }
    return NULL;
}

#endif
