/* The table of operations for channels. */
#include "sync/channel.h"

const Verb verb_send = {"sends %m to %o", .kind = &channel_kind};
const Verb verb_receive = {"receives from %o", .kind = &channel_kind};
const Verb verb_close = {"closes %o", .kind = &channel_kind};
const Verb verb_count_messages = {"reads %o.length (%v)", .kind = &channel_kind,
                                  .effect = EFFECT_NONE};

static void describe_wait(Namer *namer, const Operation *wait) {
    bool sends = wait->verb == &verb_send;
    fputs(sends ? "waits to send to " : "waits to receive from ", namer->out);
    namer->object(namer, wait->object);
    if (namer->names_rivals)
        namer->partners(namer, sends ? &verb_receive : &verb_send, wait->object);
}

static void explain_fault(Namer *namer, const Operation *operation, SyncResult fault) {
    if (fault != SYNC_CLOSED)
        return;
    const Verb *verb = operation->verb;
    fputs(verb == &verb_close     ? ": "
          : verb == &verb_receive ? ": nothing is left in "
                                  : ": nothing more can be sent to ",
          namer->out);
    namer->object(namer,
                  operation->selection ? operation->selection->choice->object : operation->object);
    fputs(verb == &verb_close ? " is closed already" : "", namer->out);
}

/* What a channel holds is loaded with its variable, and select_kind puts its queues in order. */
static void code(Coder *coder) {
    for (size_t i = 0; coder->codec->loading && i < coder->count; i++)
        if (coder->waiters[i]->state == WAIT_CHANNEL)
            coder->block_again(coder, coder->waiters[i]);
}

static void abandon(const Sync *sync, const Operation *operation) {
    (void)sync;
    Channel *channel = operation->object;
    if (operation->self->state == WAIT_CHANNEL)
        channel->senders = channel->receivers = (Ring){NULL};
}

/* A close ends a wait on either side. */
static void foresee(Outlook *outlook, const Operation *operation) {
    const void *channel = operation->object ? operation->object : &channel_kind;
    if (operation->verb == &verb_send || operation->verb == &verb_close)
        outlook_add_side(outlook, channel, SIDE_GIVING);
    if (operation->verb == &verb_receive || operation->verb == &verb_close)
        outlook_add_side(outlook, channel, SIDE_TAKING);
}

bool channel_may_have_partner(const Outlook *outlook, const Waiter *waiter, const Channel *channel,
                              Side side) {
    return outlook_has_side(outlook, waiter, channel, side) ||
           outlook_count(outlook, (const char *)&channel_kind + side);
}

static bool may_be_woken(const Outlook *outlook, const Operation *wait) {
    return channel_may_have_partner(outlook, wait->self, wait->object,
                                    wait->verb == &verb_send ? SIDE_TAKING : SIDE_GIVING);
}

const SyncKind channel_kind = {
    .describe_wait = describe_wait,
    .explain_fault = explain_fault,
    .code = code,
    .abandon = abandon,
    .foresee = foresee,
    .may_be_woken = may_be_woken,
};

bool channel_is_found_spent(const Operation *operation) {
    return operation->verb == &verb_receive && !operation->message &&
           channel_is_closed(operation->object) && !channel_may_receive(operation->object);
}
