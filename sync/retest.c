/* A server must not sleep through the end of a process that its loop's test did not see, and an end
 * must cost only the synchronisers at which such a server may be waiting.
 *
 * Those are listed. `listed` changes only under both the list's lock and the synchroniser's, which
 * are taken in that order. A server compares its mark with `ended`, and waits, only while it has
 * the lock of a synchroniser that is listed. An ender takes the list's lock and then every listed
 * one. It wakes their servers, changes the census and `ended`, empties the list, and only then
 * lets go.
 *
 * So a server that finds its synchroniser listed is ahead of any ender that is under way, and will
 * be woken by it. One that does not waits for the list's lock, and so sees that end whole. A
 * synchroniser stays listed when a call takes its server, which costs the next ender one visit. */
#include "sync/retest.h"

#include <stdlib.h>

void retest_list_and_lock(RetestList *list, Synchroniser *synchroniser) {
    lock_release(&synchroniser->lock);
    lock_acquire(&list->lock);
    lock_acquire(&synchroniser->lock);
    if (!synchroniser->listed)
        list->items[list->count++] = synchroniser;
    synchroniser->listed = true;
    lock_release(&list->lock);
}

static int by_number(const void *one, const void *other) {
    return (*(Synchroniser *const *)one)->number - (*(Synchroniser *const *)other)->number;
}

static void wake_retesters(SyncContext *context, Ring *retesters) {
    while (retesters->first) {
        Option *option = (Option *)offer_of(retesters->first);
        option_withdraw(option);
        selection_claim(context, option->offer.selection, option);
    }
}

void retest_begin(SyncContext *context) {
    RetestList *list = &context->sync->retest_list;
    if (!context->sync->plan.retests)
        return;
    lock_acquire(&list->lock);
    if (list->count > 1)
        qsort((void *)list->items, (size_t)list->count, sizeof(Synchroniser *), by_number);
    for (int32_t i = 0; i < list->count; i++) {
        lock_acquire(&list->items[i]->lock);
        wake_retesters(context, &list->items[i]->retesters);
    }
}

/* A server reads `ended` and then the census, so they change in the opposite order. */
void retest_end(SyncContext *context) {
    RetestList *list = &context->sync->retest_list;
    if (!context->sync->plan.retests)
        return;
    DELICATE();
    context->sync->ended++;
    for (int32_t i = 0; i < list->count; i++) {
        list->items[i]->listed = false;
        lock_release(&list->items[i]->lock);
    }
    list->count = 0;
    lock_release(&list->lock);
}
