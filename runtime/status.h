/* The exit statuses of `peal`, and of the executables that it builds. */
#ifndef PEAL_RUNTIME_STATUS_H
#define PEAL_RUNTIME_STATUS_H

typedef enum {
    STATUS_OK,
    STATUS_RUN_TIME_ERROR,
    STATUS_USAGE, /* or an unreadable file */
    STATUS_COMPILE_ERROR,
    STATUS_DEADLOCK,
    STATUS_RACE,
    STATUS_INCOMPLETE, /* of a search */
} Status;

#endif
