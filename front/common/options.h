#ifndef PEAL_FRONT_COMMON_OPTIONS_H
#define PEAL_FRONT_COMMON_OPTIONS_H

#include "bytecode/bytecode.h"

typedef enum { BACKUP_AS_WRITTEN, BACKUP_ON, BACKUP_OFF } BackupChoice;

/* A program means the same for either, but the verifier needs more switch points and fewer
 * choices. So does the replay of a schedule that it saved. */
typedef enum { FOR_RUNNING, FOR_VERIFYING } Purpose;

/* All zero is the default language. */
typedef struct {
    bool std_1984;
    bool race_free;
    SignalKind signal; /* for monitors that do not say */
    NestedKind nested;
    BackupChoice backup;
    Purpose purpose;
} FrontOptions;

#endif
