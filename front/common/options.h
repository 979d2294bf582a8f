#ifndef PEAL_FRONT_COMMON_OPTIONS_H
#define PEAL_FRONT_COMMON_OPTIONS_H

#include "bytecode/bytecode.h"

typedef enum { BACKUP_AS_WRITTEN, BACKUP_ON, BACKUP_OFF } BackupChoice;

/* A program means the same for each, but the verifier needs more switch points and fewer
 * choices. So does the replay of a schedule that it saved. What is only checked may be a unit. */
typedef enum { FOR_RUNNING, FOR_VERIFYING, FOR_CHECKING } Purpose;

/* -D NAME=VALUE */
typedef struct {
    const char *name, *value;
} Definition;

/* A unit's file. The compiler copies what it needs before it asks again. */
typedef struct {
    const char *name; /* for messages; NULL if there is no such file, or it cannot be read */
    const char *bytes;
    size_t length;
    const char *trouble; /* without a name: where it was sought or what went wrong, as a hint */
} UnitFile;

/* Seeks the unit of this lower-case name, which the file called `user` names. The compiler asks
 * once for each name. */
typedef UnitFile UnitFinder(void *context, const char *unit, const char *user);

/* All zero is the default language. */
typedef struct {
    bool std_1984;
    bool race_free;
    SignalKind signal; /* for monitors that do not say */
    NestedKind nested;
    BackupChoice backup;
    Purpose purpose;
    const Definition *definitions; /* of two for one name, the later counts */
    size_t definition_count;
    UnitFinder *find_unit; /* NULL if there are no units */
    void *finder_context;
} FrontOptions;

#endif
