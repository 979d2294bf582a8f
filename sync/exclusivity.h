/* Who gets a monitor: the steps from which entering, leaving, waiting and signalling are made. All
 * need the exclusivity's lock. */
#ifndef PEAL_SYNC_EXCLUSIVITY_H
#define PEAL_SYNC_EXCLUSIVITY_H

#include "sync/hold.h"

typedef enum { RANK_FRONT, RANK_BACK } Rank;

/* Takes it if it is free. If not, its holder can no longer leave without the lock. */
bool exclusivity_try_take(Exclusivity *exclusivity, Waiter *self);

/* Sets the word, once the queues are as they are to be. The holder may be NULL. */
void exclusivity_publish(Exclusivity *exclusivity, const Waiter *holder);

/* The hold by which a returning process needs it. */
Hold *exclusivity_claim(const Sync *sync, const Waiter *waiter, const Exclusivity *exclusivity);

/* Marks what a process gives up, and will need back, when it blocks in or at `exclusivity`. */
void exclusivity_mark_released(const Sync *sync, Waiter *self, const Exclusivity *exclusivity);

/* Lets go of those of the marked ones that it has. Those that await are re-tested if it `worked`.
 */
void exclusivity_let_go(SyncContext *context, Waiter *self, bool worked);

/* Passes on, in order of declaration, what it has let go of. */
void exclusivity_pass_on(SyncContext *context, const Waiter *self);

/* Lets go of one for good and passes it on. Returns whether that woke anybody. */
bool exclusivity_give_up(SyncContext *context, Exclusivity *exclusivity);

/* These two queue a process that is blocked, or about to be, for its marked exclusivities. */
void exclusivity_queue_entrant(SyncContext *context, Exclusivity *exclusivity, Waiter *waiter);
void exclusivity_rank(SyncContext *context, Waiter *waiter, Rank rank);

#endif
