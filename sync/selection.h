/* What a process waits with at an entry, at a channel or at several: its partners, its timer and
 * its team can all reach it. select.c has the protocol. */
#ifndef PEAL_SYNC_SELECTION_H
#define PEAL_SYNC_SELECTION_H

#include "sched/timer.h"
#include "sync/waiter.h"

typedef struct Selection Selection;

/* A place in the queue of those who are ready to accept, to send or to receive. */
typedef struct Offer {
    Link link;
    Waiter *waiter;
    Selection *selection; /* NULL if it is all that the process waits for */
    int64_t *message;     /* that is to be sent, or where one is to go */
} Offer;

typedef struct {
    uint32_t capacity, message_slots;
} ChannelShape;

typedef enum {
    OPTION_ACCEPT,
    OPTION_SEND,
    OPTION_RECEIVE,
    OPTION_RETEST, /* the end of a process, under the re-test rule */
    OPTION_DELAY,  /* this and the next are in no queue */
    OPTION_TERMINATE,
} OptionKind;

#define OPTIONS(kind) (1U << OPTION_##kind)
enum { CHANNEL_OPTIONS = OPTIONS(SEND) | OPTIONS(RECEIVE) };

/* An alternative whose guard is true. */
typedef struct Option {
    Offer offer;
    void *object; /* an Entry, a Channel or a Synchroniser */
    Ring *queue;  /* for the offer */
    Lock *lock;   /* that guards the queue; NULL if there is none */
    struct Option *next_locked;
    ChannelShape shape;
    int32_t alternative; /* for the layer above */
    OptionKind kind;
    int64_t room[]; /* for a message or the milliseconds, and then for the layer above */
} Option;

static inline bool option_is_on_channel(const Option *option) {
    return option->kind == OPTION_SEND || option->kind == OPTION_RECEIVE;
}

/* One execution of a select, in the frame of its process. */
struct Selection {
    char *options; /* with room for one more */
    int32_t option_count, option_bytes;
    struct Synchroniser *synchroniser; /* whose entries it accepts, or else the lobby */
    bool in_order;                     /* it takes the first option that is ready */
    bool retests;
    uint8_t kinds; /* a bit for each that its options have */

    /* From select_wait. */
    bool timed;
    bool has_one_lock;
    bool is_posted;  /* some of its offers may be in queues, which it must tidy */
    bool is_refused; /* its choice was a send, and the channel has been closed */
    atomic_bool is_claimed;
    atomic_int open_count;       /* of its options, those that could still be chosen */
    Option *timeout, *terminate; /* or NULL */
    Option *first_locked;        /* if it has channels */
    Option *choice;              /* NULL if no option is open */
    Waiter *waiter;
    Link idler; /* among those of its team that wait at a terminate */
    Timer timer;
};

static inline Option *selection_option(const Selection *selection, int32_t number) {
    return (Option *)(selection->options + (ptrdiff_t)number * selection->option_bytes);
}

#define FOR_EACH_OPTION(option, selection)                                                         \
    for (Option * (option) = selection_option(selection, 0),                                       \
                  *options_end = selection_option(selection, (selection)->option_count);           \
         (option) < options_end;                                                                   \
         (option) = (Option *)((char *)(option) + (selection)->option_bytes))

/* Whether it needs no partner to be over, once the other processes have ended. */
static inline bool selection_can_end(const Selection *selection) {
    return selection->retests || selection->terminate;
}

#endif
