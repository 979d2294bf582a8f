/* Channels. A message goes straight from its sender to a receiver that waits, and through the
 * buffer only if there is none. */
#ifndef PEAL_SYNC_CHANNEL_H
#define PEAL_SYNC_CHANNEL_H

#include "sync/offer.h"

extern const SyncKind channel_kind;
extern const Verb verb_send, verb_receive, verb_close, verb_count_messages;

/* Those who wait to send find it full, and those who wait to receive find it empty. So it has both
 * only if its capacity is 0, and then only as options of one select. */
typedef struct Channel {
    Lock lock;
    atomic_bool is_closed;
    uint32_t oldest; /* the number of that message's place in the buffer */
    atomic_uint length;
    Ring senders, receivers;
    int64_t buffer[];
} Channel;

static inline uint32_t channel_length(const Channel *channel) {
    return atomic_load_explicit(&channel->length, memory_order_relaxed);
}

static inline bool channel_is_closed(const Channel *channel) {
    return atomic_load_explicit(&channel->is_closed, memory_order_relaxed);
}

/* The message that has so many before it, or the place for one. */
static inline int64_t *channel_message(const Channel *channel, ChannelShape shape,
                                       uint32_t number) {
    uint32_t place = channel->oldest + number;
    return (int64_t *)channel->buffer +
           (size_t)(place < shape.capacity ? place : place - shape.capacity) * shape.message_slots;
}

/* The message must stay where it is while the process is blocked. If the channel is closed
 * meanwhile, the process makes the operation again, which then gives SYNC_CLOSED. With no offer it
 * does not wait, and SYNC_BLOCKED says that it would have had to. */
typedef SyncResult ChannelOperation(SyncContext *context, Waiter *self, Channel *channel,
                                    ChannelShape shape, int64_t *message, Offer *offer);
ChannelOperation channel_send, channel_receive;

SyncResult channel_close(SyncContext *context, Waiter *self, Channel *channel);
int64_t channel_count_messages(Channel *channel);

/* For select, under the lock. These give SYNC_BLOCKED if it would have to wait, but queue nothing.
 */
SyncResult channel_try_send(SyncContext *context, Waiter *self, Channel *channel,
                            ChannelShape shape, const int64_t *message);
SyncResult channel_try_receive(SyncContext *context, Waiter *self, Channel *channel,
                               ChannelShape shape, int64_t *message);

/* False only if it would have to wait, or find nothing more to receive. Without the lock, a hint.
 */

static inline bool channel_may_send(const Channel *channel, ChannelShape shape) {
    return channel_length(channel) < shape.capacity || !ring_is_empty(&channel->receivers) ||
           channel_is_closed(channel);
}

static inline bool channel_may_receive(const Channel *channel) {
    return channel_length(channel) > 0 || !ring_is_empty(&channel->senders);
}

/* Whether it is a receive that is about to find its channel closed and empty. */
bool channel_is_found_spent(const Operation *operation);

bool channel_may_have_partner(const Outlook *outlook, const Waiter *waiter, const Channel *channel,
                              Side side);

#endif
