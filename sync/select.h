/* Waiting for any of several things: callers, partners at channels, time, and the ends of others.
 */
#ifndef PEAL_SYNC_SELECT_H
#define PEAL_SYNC_SELECT_H

#include "sync/channel.h"
#include "sync/synchroniser.h"

extern const SyncKind select_kind;
extern const Verb verb_select;        /* of one that can only accept or give up */
extern const Verb verb_select_freely; /* of any other */

/* The options go in `room`. The layer above may move them while it adds more. */
static inline void selection_open(Selection *selection, void *room, size_t option_bytes,
                                  Synchroniser *synchroniser, bool in_order) {
    selection->options = room;
    selection->option_count = 0;
    selection->option_bytes = (int32_t)option_bytes;
    selection->synchroniser = synchroniser;
    selection->in_order = in_order;
    selection->kinds = 0;
    selection->retests = selection->timed = selection->is_posted = selection->is_refused = false;
}

/* The caller fills in the shape of a channel, and any message or milliseconds. */
static inline Option *selection_add(Selection *selection, OptionKind kind, void *object,
                                    int32_t alternative) {
    Option *option = selection_option(selection, selection->option_count++);
    selection->kinds |= 1U << kind;
    option->kind = kind;
    option->object = object;
    option->alternative = alternative;
    if (kind == OPTION_ACCEPT) {
        selection->synchroniser = ((Entry *)object)->synchroniser;
        option->queue = &((Entry *)object)->offers;
        option->lock = &selection->synchroniser->lock;
    } else if (kind == OPTION_SEND || kind == OPTION_RECEIVE) {
        Channel *channel = object;
        option->queue = kind == OPTION_SEND ? &channel->senders : &channel->receivers;
        option->lock = &channel->lock;
    } else {
        option->lock = NULL;
    }
    return option;
}

/* Puts it under the re-test rule, once it has all its other options. */
static inline void selection_add_retest(Selection *selection, int32_t alternative) {
    Option *option = selection_add(selection, OPTION_RETEST, selection->synchroniser, alternative);
    option->queue = &selection->synchroniser->retesters;
    option->lock = &selection->synchroniser->lock;
    selection->retests = true;
}

/* The soonest of its delays, or NULL. */
Option *selection_soonest(const Selection *selection);

/* `mark`, the count of ended processes at the loop's test, is for the re-test rule. The process
 * asks select_choice afterwards, whether or not it blocked. After an accept, self->serving is the
 * caller; after a receive, the message is in the option's room. */
SyncResult select_wait(SyncContext *context, Waiter *self, Selection *selection, int64_t mark);

/* Takes an option that is ready, if it sees one at a glance. Only for threads, and not in order. */
SyncResult select_try(SyncContext *context, Waiter *self, Selection *selection);

/* As select_wait, on threads, if the only option is an accept. */
SyncResult select_accept_alone(SyncContext *context, Waiter *self, Selection *selection);

void select_tidy(Selection *selection);

static inline Option *select_choice(Selection *selection) {
    if (unlikely(selection->timed || selection->is_posted))
        select_tidy(selection);
    return selection->choice;
}

#endif
