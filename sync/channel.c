#include "sync/channel.h"

#include <string.h>

enum { MESSAGE_COST = 4, SLOTS_PER_COST = 4 };

static inline void copy_message(SyncContext *context, int64_t *to, const int64_t *from,
                                ChannelShape shape) {
    if (likely(shape.message_slots == 1)) {
        *to = *from;
        return;
    }
    memcpy(to, from, shape.message_slots * sizeof *to);
    sched_charge(context->worker, shape.message_slots / SLOTS_PER_COST);
}

static void set_length(Channel *channel, uint32_t length) {
    atomic_store_explicit(&channel->length, length, memory_order_relaxed);
}

static void advance(Channel *channel, ChannelShape shape) {
    channel->oldest = channel->oldest + 1 < shape.capacity ? channel->oldest + 1 : 0;
}

/* Happens-before. Each place of the buffer orders those who use it, in turn: so a send comes before
 * its receive, and that before the end of the send which next fills the place. */

static void use_place(SyncContext *context, Waiter *user, const int64_t *place) {
    ANNOUNCE(context, ACQUIRE, user, place, &channel_kind);
    ANNOUNCE(context, RELEASE, user, place, &channel_kind);
}

static void announce_put(SyncContext *context, Waiter *sender, const Channel *channel,
                         const int64_t *place) {
    ANNOUNCE(context, SEND, sender, channel, .message = place);
    use_place(context, sender, place);
}

static void announce_take(SyncContext *context, Waiter *receiver, const Channel *channel,
                          const int64_t *place) {
    ANNOUNCE(context, RECEIVE, receiver, channel, .message = place);
    use_place(context, receiver, place);
}

static void announce_hand_over(SyncContext *context, Waiter *sender, Waiter *receiver,
                               Channel *channel, ChannelShape shape, const int64_t *message) {
    ANNOUNCE(context, SEND, sender, channel, .message = message);
    ANNOUNCE(context, RECEIVE, receiver, channel, .message = message);
    if (shape.capacity == 0) {
        ANNOUNCE(context, FOLLOW, receiver, .other = sender);
        ANNOUNCE(context, FOLLOW, sender, .other = receiver);
        return;
    }
    use_place(context, sender, channel_message(channel, shape, 0));
    use_place(context, receiver, channel_message(channel, shape, 0));
    advance(channel, shape);
}

static SyncResult find_closed(SyncContext *context, Waiter *finder, const Channel *channel) {
    ANNOUNCE(context, ACQUIRE, finder, channel, &channel_kind);
    return SYNC_CLOSED;
}

/* Sending and receiving */

static inline void put(SyncContext *context, Waiter *sender, Channel *channel, ChannelShape shape,
                       const int64_t *message) {
    int64_t *place = channel_message(channel, shape, channel_length(channel));
    copy_message(context, place, message, shape);
    if (unlikely(context->watched))
        announce_put(context, sender, channel, place);
    set_length(channel, channel_length(channel) + 1);
}

static inline SyncResult try_send(SyncContext *context, Waiter *self, Channel *channel,
                                  ChannelShape shape, const int64_t *message) {
    if (unlikely(channel_is_closed(channel)))
        return find_closed(context, self, channel);
    const Offer *receiver = offer_take(context, &channel->receivers, false);
    if (receiver) {
        copy_message(context, receiver->message, message, shape);
        context->messages++;
        if (unlikely(context->watched))
            announce_hand_over(context, self, receiver->waiter, channel, shape, message);
    } else if (channel_length(channel) < shape.capacity) {
        put(context, self, channel, shape, message);
    } else {
        return SYNC_BLOCKED;
    }
    return SYNC_DONE;
}

__attribute__((always_inline)) static inline SyncResult try_receive(SyncContext *context,
                                                                    Waiter *self, Channel *channel,
                                                                    ChannelShape shape,
                                                                    int64_t *message) {
    const Offer *sender = offer_take(context, &channel->senders, false);
    if (channel_length(channel) > 0) {
        copy_message(context, message, channel_message(channel, shape, 0), shape);
        if (unlikely(context->watched))
            announce_take(context, self, channel, channel_message(channel, shape, 0));
        advance(channel, shape);
        set_length(channel, channel_length(channel) - 1);
        if (sender)
            put(context, sender->waiter, channel, shape, sender->message);
    } else if (sender) {
        copy_message(context, message, sender->message, shape);
        if (unlikely(context->watched))
            announce_hand_over(context, sender->waiter, self, channel, shape, message);
    } else {
        return channel_is_closed(channel) ? find_closed(context, self, channel) : SYNC_BLOCKED;
    }
    context->messages++;
    return SYNC_DONE;
}

SyncResult channel_try_send(SyncContext *context, Waiter *self, Channel *channel,
                            ChannelShape shape, const int64_t *message) {
    return try_send(context, self, channel, shape, message);
}

SyncResult channel_try_receive(SyncContext *context, Waiter *self, Channel *channel,
                               ChannelShape shape, int64_t *message) {
    return try_receive(context, self, channel, shape, message);
}

static inline void wait_in(SyncContext *context, Waiter *self, Ring *queue, int64_t *message,
                           Offer *offer) {
    offer->waiter = self;
    offer->selection = NULL;
    offer->message = message;
    ring_push(queue, &offer->link);
    self->offer = offer;
    sync_block(context, self, WAIT_CHANNEL);
}

SyncResult channel_send(SyncContext *context, Waiter *self, Channel *channel, ChannelShape shape,
                        int64_t *message, Offer *offer) {
    sched_meet(context->worker, channel);
    sched_charge(context->worker, MESSAGE_COST);
    lock_acquire(&channel->lock);
    SyncResult result = try_send(context, self, channel, shape, message);
    if (result == SYNC_BLOCKED && offer)
        wait_in(context, self, &channel->senders, message, offer);
    sync_unlock(context, &channel->lock);
    return result;
}

SyncResult channel_receive(SyncContext *context, Waiter *self, Channel *channel, ChannelShape shape,
                           int64_t *message, Offer *offer) {
    sched_meet(context->worker, channel);
    lock_acquire(&channel->lock);
    SyncResult result = try_receive(context, self, channel, shape, message);
    if (result == SYNC_BLOCKED && offer)
        wait_in(context, self, &channel->receivers, message, offer);
    sync_unlock(context, &channel->lock);
    return result;
}

int64_t channel_count_messages(Channel *channel) {
    lock_acquire(&channel->lock);
    int64_t length = channel_length(channel);
    lock_release(&channel->lock);
    return length;
}

/* Closing */

/* A select loses a receive as an option, and goes on waiting if it has others. */
static void turn_away_option(SyncContext *context, Option *option, const Channel *channel) {
    Selection *selection = option->offer.selection;
    find_closed(context, option->offer.waiter, channel);
    if (option->kind == OPTION_SEND) {
        if (selection_claim(context, selection, option))
            selection->is_refused = true;
    } else if (atomic_fetch_sub(&selection->open_count, 1) == 1) {
        selection_claim(context, selection, NULL);
    }
}

static void turn_away(SyncContext *context, Ring *queue, const Channel *channel) {
    while (queue->first) {
        Offer *offer = offer_of(queue->first);
        ring_remove(queue, &offer->link);
        if (offer->selection) {
            turn_away_option(context, (Option *)offer, channel);
        } else {
            sync_wake(context, offer->waiter);
            context->sync->plan.rewind(offer->waiter);
        }
    }
}

SyncResult channel_close(SyncContext *context, Waiter *self, Channel *channel) {
    lock_acquire(&channel->lock);
    SyncResult result = channel_is_closed(channel) ? SYNC_CLOSED : SYNC_DONE;
    if (result == SYNC_DONE) {
        ANNOUNCE(context, RELEASE, self, channel, &channel_kind);
        atomic_store_explicit(&channel->is_closed, true, memory_order_relaxed);
        turn_away(context, &channel->senders, channel);
        turn_away(context, &channel->receivers, channel);
    }
    sync_unlock(context, &channel->lock);
    return result;
}
