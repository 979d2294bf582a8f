/* Peal: compile and run CLANG programs.
 *
 * The library has no global state, never ends the host, and prints only through the callbacks that
 * it is given. In every struct of options, all zero means the defaults. */
#ifndef PEAL_H
#define PEAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Such as "0.1.0". */
const char *peal_version(void);

/* ---- Compiling ---- */

typedef enum {
    PEAL_SIGNAL_URGENT,
    PEAL_SIGNAL_WAIT,
    PEAL_SIGNAL_RETURN,
    PEAL_SIGNAL_CONTINUE
} PealSignal;

typedef enum { PEAL_NESTED_RELEASE, PEAL_NESTED_KEEP, PEAL_NESTED_GLOBAL } PealNested;

typedef enum { PEAL_BACKUP_AS_WRITTEN, PEAL_BACKUP_ON, PEAL_BACKUP_OFF } PealBackup;

typedef struct {
    bool std_1984;
    bool race_free;    /* the promise that the program has no data race */
    PealSignal signal; /* for monitors that do not say */
    PealNested nested;
    PealBackup backup;
} PealLanguage;

typedef struct {
    bool is_error;    /* or a warning */
    int line, column; /* from 1; columns count characters */
    const char *message;
    const char *hint; /* or NULL */
} PealDiagnostic;

/* Any number of runs, on any threads, may share one program. */
typedef struct PealProgram PealProgram;

/* Returns NULL only if memory runs out. `name` stands for the text in messages; it and `language`
 * may be NULL. It keeps none of its arguments. The text may be in any encoding that a file may. */
PealProgram *peal_compile(const char *name, const char *text, size_t length,
                          const PealLanguage *language);
void peal_program_free(PealProgram *program);

/* A new value for a constant of the main block, as -D NAME=VALUE gives. */
typedef struct {
    const char *name, *value;
} PealDefinition;

/* What came of seeking a unit. It need last only until the next is sought, or compiling ends. */
typedef struct {
    const char *name; /* of its file, for messages; NULL if it cannot be had */
    const char *text;
    size_t length;
    const char *trouble; /* without a name: why not, as a hint for the error; or NULL */
} PealUnitFile;

/* What a program takes from outside its own text. By default it can use no unit. */
typedef struct {
    const PealDefinition *definitions; /* of two for one name, the later counts */
    size_t definition_count;

    /* Is asked first, and once for each unit, by its name in lower case. `user` is the name of the
     * file that uses it. */
    PealUnitFile (*find_unit)(void *context, const char *unit, const char *user);
    void *context;

    /* Seek the rest as `peal` does: beside the file that uses it, whose name is taken for a path,
     * then in these folders, and then in Peal's own library. */
    bool search_files;
    const char *const *folders;
    size_t folder_count;
} PealSurroundings;

/* As peal_compile. `surroundings` may be NULL, and is not kept either. */
PealProgram *peal_compile_with(const char *name, const char *text, size_t length,
                               const PealLanguage *language, const PealSurroundings *surroundings);

/* Whether it compiled without an error, and so can be run. */
bool peal_program_is_valid(const PealProgram *program);

/* The strings last as long as the program. */
size_t peal_diagnostic_count(const PealProgram *program);
PealDiagnostic peal_diagnostic(const PealProgram *program, size_t index);
const char *peal_diagnostic_file(const PealProgram *program, size_t index);

/* What is wrong with a definition, or NULL. That is no diagnostic, since it has no position, but
 * the program is then not valid. */
const char *peal_definition_error(const PealProgram *program);

/* Prints the listings that the program's directives ask for, the diagnostics with carets, and any
 * error in a definition. */
void peal_print_diagnostics(const PealProgram *program, FILE *out, bool colour);

/* ---- Running ---- */

enum { PEAL_MAX_WORKERS = 1024, PEAL_DEFAULT_MAX_PROCESSES = 30000000 };

typedef enum {
    PEAL_FLUSH_SOON,       /* within about 50 ms, and before waiting for input */
    PEAL_FLUSH_EACH_WRITE, /* for a terminal */
    PEAL_FLUSH_WHEN_FULL,
} PealFlush;

typedef enum {
    PEAL_ENGINE_AUTO, /* native code if it is cached, else the interpreter until it is compiled */
    PEAL_ENGINE_INTERPRETER,
    PEAL_ENGINE_NATIVE,
} PealEngine;

typedef struct {
    PealEngine engine;
    unsigned workers; /* 0: one for each CPU that this process may use */
    bool seeded;      /* run on the calling thread alone, in the order that `seed` decides */
    uint64_t seed;
    int64_t max_processes; /* alive at once */
    int64_t max_memory;    /* in bytes, for processes and variables; 0: half of the machine's */
    PealFlush flush;
    bool colour;        /* in peal_run_message */
    bool time_blocking; /* measure blocked_ns, which slows the run */

    /* The callbacks may be called on any thread, though each on one at a time. Without them the
     * input is empty and the output is dropped. */
    void *context;
    /* Takes all of the bytes, or returns false, which ends the run. */
    bool (*write)(void *context, const char *bytes, size_t length);
    /* Returns how many bytes it stored, and 0 at the end of the input. If it has to wait, it should
     * return as soon as the file descriptor `abandon` is readable: the run has ended. */
    size_t (*read)(void *context, char *buffer, size_t capacity, int abandon);
    /* Takes the text of stackdump and $M+, and notes on the native engine. */
    void (*log)(void *context, const char *text, size_t length);
} PealOptions;

typedef enum {
    PEAL_OK,
    PEAL_RUN_TIME_ERROR,
    PEAL_DEADLOCK,
    PEAL_CANCELLED,
    PEAL_WRITE_FAILED,
    PEAL_NO_NATIVE_ENGINE, /* it was demanded, and peal_run_message says what is missing */
} PealResult;

typedef struct {
    unsigned workers;
    bool native; /* it got as far as using native code */
    uint64_t processes, switches, steals, monitor_entries, rendezvous;
    uint64_t hand_overs; /* of a monitor, straight from one process to another */
    uint64_t blocked_ns; /* summed over the processes; 0 without time_blocking */
    uint64_t elapsed_ns; /* the real time of the run, once any native code was found or built */
} PealStatistics;

typedef struct PealRun PealRun;

/* Returns NULL if the program is not valid, or if max_memory or the machine has no room for its
 * global variables. `options` may be NULL. The program must outlive the run. */
PealRun *peal_run_new(const PealProgram *program, const PealOptions *options);
void peal_run_free(PealRun *run);

/* Runs the program to its end, once, with the calling thread as one of the workers. */
PealResult peal_run(PealRun *run);

/* Makes peal_run return soon, with the output so far delivered. For any thread at any time, but
 * not for a signal handler. */
void peal_cancel(PealRun *run);

/* After a run-time error or a deadlock, the whole report and its phrase, such as "division by
 * zero". Otherwise "" and "ok". */
const char *peal_run_message(const PealRun *run);
const char *peal_run_phrase(const PealRun *run);
PealStatistics peal_run_statistics(const PealRun *run);

/* How many messages were received from channels. */
uint64_t peal_run_messages(const PealRun *run);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
