/* Copies of monitor variables: the automatic backup, and save and restore. The functions that copy
 * fail only if memory runs out. */
#ifndef PEAL_SYNC_SNAPSHOT_H
#define PEAL_SYNC_SNAPSHOT_H

#include "sync/hold.h"

/* Copies the monitors marked as released, but for those of `wanted`, if backup is on. */
bool snapshot_back_up(SyncContext *context, Waiter *self, const Exclusivity *wanted);

/* Saves one char, if the size is 1, and else whole slots. Of what is saved already, the earlier
 * value stays. */
bool snapshot_save(SyncContext *context, Waiter *self, const void *start, size_t size);
bool snapshot_save_others(SyncContext *context, Waiter *self, const Monitor *monitor);

/* Writes back and forgets what was taken in that monitor, or if it is NULL as the backup. */
void snapshot_write_back(SyncContext *context, Waiter *self, const Monitor *taken_in);

/* Call before leaving: forgets the saves if the innermost call is the outermost to its monitor. */
void snapshot_forget_on_return(SyncContext *context, Waiter *self);
void snapshot_forget_all(SyncContext *context, Waiter *self);

/* Forgets the copies of variables that may not last until the restore. */
typedef bool IsGoing(const void *about, const void *variables);
void snapshot_forget_going(SyncContext *context, Waiter *self, IsGoing *is_going,
                           const void *about);

/* Those of the coder's waiter with this index. */
void snapshots_code(Coder *coder, size_t index);

#endif
