/* What can come of one instruction. */
#ifndef PEAL_RUNTIME_CORE_OUTCOME_H
#define PEAL_RUNTIME_CORE_OUTCOME_H

#include "sync/sync.h"

/* It extends SyncResult. Everything after OUTCOME_BLOCKED stops all the workers, and leaves the
 * process at the instruction. */
typedef enum {
    OUTCOME_DONE = SYNC_DONE,
    OUTCOME_BLOCKED = SYNC_BLOCKED,

    FAULT_MEMORY = SYNC_NO_MEMORY,
    FAULT_OVERFLOW = SYNC_OVERFLOW,
    FAULT_RANGE = SYNC_OUT_OF_RANGE,
    FAULT_CLOSED = SYNC_CLOSED,
    FAULT_DIVISION = SYNC_RESULTS,
    FAULT_SUBSCRIPT,
    FAULT_STRING,
    FAULT_NO_CASE,
    FAULT_STACK,
    FAULT_NO_DATA,
    FAULT_INVALID_DATA,
    FAULT_WAIT_PRIORITY,
    FAULT_PROCESS_PRIORITY,
    FAULT_NO_GUARD,
    FAULT_NO_CONCURRENCY,
    FAULT_LONE_SEMAPHORE,
    FAULT_ASSERTION,
    FAULT_PROCESSES,

    REQUEST_EXIT, /* the main program has ended */
    REQUEST_HALT,
    REQUEST_STOP_ALL,
    REQUEST_DUMP,

    OUTCOME_RETRY, /* stops nobody: it gives way to an atomic statement, and is then run again */
} Outcome;

#endif
