/* The `peal` program: its commands, and the settings that their flags fill in. */
#ifndef PEAL_CLI_CLI_H
#define PEAL_CLI_CLI_H

#include "runtime/core/program.h"
#include "runtime/status.h"

/* 0 or NULL stands for a flag that was not given. */
typedef struct {
    uint64_t runs;
    bool has_seeds;
    uint64_t first_seed, last_seed;
    double seconds;
    uint64_t max_steps;
    bool allow_races, any_timing, json, merge, first, full;
    const char *save;
    uint64_t max_states;
    bool outcomes, liveness, no_reduction;
} SearchSettings;

enum { MAX_WORKER_COUNTS = 16 };

typedef struct {
    unsigned workers[MAX_WORKER_COUNTS]; /* all different, in the order given */
    int worker_count;
    uint64_t runs;
    const char *svg;
    bool json;
} CompareSettings;

typedef struct {
    bool json, werror;
} CheckSettings;

typedef struct {
    const struct Command *command;
    PealLanguage language;
    Recipe given;                  /* its definitions are those of -D */
    ARRAY(const char *) folders;   /* of -I */
    PealSurroundings surroundings; /* both, as the compiler takes them */
    PealOptions options;
    SearchSettings search;
    CompareSettings compare;
    CheckSettings check;
    bool statistics;
    const char *output;
    bool emit_c, sanitize;
    struct RaceWatch *race_watch; /* in an executable built with --sanitize thread */
    const char *trace;            /* where to draw the run, or NULL */
    const char *source;           /* the edited program to replay, or NULL */
    char **files;
    int file_count;
} Settings;

/* Which flags a command takes. */
typedef enum {
    FLAGS_LANGUAGE = 1 << 0,
    FLAGS_RUN = 1 << 1,
    FLAGS_ENGINE = 1 << 2,
    FLAGS_RACE_FREE = 1 << 3,
    FLAGS_TRACE = 1 << 4,
    FLAGS_BUILD = 1 << 5,
    FLAGS_SEARCH = 1 << 6, /* for any command that looks for hazards */
    FLAGS_STRESS = 1 << 7,
    FLAGS_REPLAY = 1 << 8,
    FLAGS_VERIFY = 1 << 9,
    FLAGS_COMPARE = 1 << 10,
    FLAGS_CHECK = 1 << 11,
} FlagSet;

typedef struct Command {
    const char *name;
    const char *operands; /* FILE; FILE... if it takes several; NULL in a standalone program */
    const char *summary;
    unsigned flags;
    Status (*perform)(const Settings *settings);
} Command;

extern const Command run_command, check_command, build_command, stress_command, verify_command,
    replay_command, compare_command;

/* arguments.c: reads the words after the command's name, and performs it or prints its help. */
Status command_main(const Command *command, int argc, char **argv);

#endif
