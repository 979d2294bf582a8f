/* What every pass shares: memory, options, the source and the diagnostics. */
#ifndef PEAL_FRONT_COMMON_COMPILER_H
#define PEAL_FRONT_COMMON_COMPILER_H

#include "base/arena.h"
#include "front/common/diagnostic.h"
#include "front/common/limits.h"
#include "front/common/options.h"

typedef enum {
    DIRECTIVE_BACKUP = 1 << 0,         /* $B */
    DIRECTIVE_WHOLE_WRITES = 1 << 1,   /* $S */
    DIRECTIVE_WARNINGS = 1 << 2,       /* $W */
    DIRECTIVE_LIST_SOURCE = 1 << 3,    /* $L */
    DIRECTIVE_LIST_SYMBOLS = 1 << 4,   /* $T */
    DIRECTIVE_LIST_CODE = 1 << 5,      /* $O */
    DIRECTIVE_DUMP_PROCESSES = 1 << 6, /* $M */
} Directive;

typedef struct {
    Position from;
    unsigned in_force;
} DirectiveChange;

enum { MOST_LINES_OF_HABIT = 8 };

/* A mistake that is told once, with the lines on which it comes again. */
typedef struct {
    const char *message, *hint;
    int32_t lines[MOST_LINES_OF_HABIT], line_count; /* counts one more if there are others */
    int32_t file;
} Habit;

typedef struct {
    const char *name;                   /* it lasts as long as the Compilation */
    const char *text;                   /* as in SourceFile; NULL if the bytes were no text */
    VECTOR(const char *) lines;         /* made on demand */
    VECTOR(DirectiveChange) directives; /* in order of position; each file starts afresh */
    /* From here on a syntax error left it unsure which block the text belongs to, so report_error
     * withholds what the checker finds. Line 0 if there is no such position. */
    Position doubtful_from;
} Source;

typedef struct {
    FrontOptions options;
    jmp_buf escape;
    Arena *scratch;       /* lasts while front_compile runs */
    Arena *syntax_arena;  /* until the program has been checked */
    Arena *result_arena;  /* lasts as long as the Compilation */
    Arena *program_arena; /* lasts as long as the Program */

    VECTOR(Source) sources;                  /* by the file of a Position */
    unsigned directives_used;                /* those that were ever turned on */
    BackupChoice backup;                     /* by the last $B that was read */
    bool has_instances, has_call_priorities; /* of monitors; of entry calls: anywhere in the text */
    VECTOR(Type *) types_with_objects;       /* see types_remeasure */
    bool is_lone_unit;                       /* the main file is a unit, whose users are unknown */

    Diagnostic *diagnostics;
    int32_t diagnostic_count, error_count, warning_count;
    VECTOR(Habit) habits;
    int32_t repeated_count; /* of the errors, those that a habit's one message covers */
    const char *misdefined; /* as in Compilation */
} Compiler;

/* source.c */

/* Returns the number of the new file, or gives up if the bytes are no text. */
int32_t source_add(Compiler *c, const char *name, const char *bytes, size_t length);
int32_t source_line_count(Compiler *c, int32_t file);
const char *source_line(Compiler *c, int32_t file, int32_t line);

/* directive.c */

void directive_set_defaults(Compiler *c, int32_t file);

/* Obeys the directives, if any, at the start of a comment's text. */
void directive_read(Compiler *c, Position at, const char *comment);
bool directive_is_on(const Compiler *c, Directive directive, Position at);
bool directive_wants_backup(const Compiler *c);

/* report.c. The result is for report_hint, which takes NULL for a message that was withheld. */

Diagnostic *report_verror(Compiler *c, Position at, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);
Diagnostic *report_error(Compiler *c, Position at, const char *format, ...) PRINTF_LIKE(3, 4);
Diagnostic *report_undoubted(Compiler *c, Position at, const char *format, ...) PRINTF_LIKE(3, 4);
Diagnostic *report_warning(Compiler *c, Position at, const char *format, ...) PRINTF_LIKE(3, 4);
void report_hint(Compiler *c, Diagnostic *diagnostic, const char *format, ...) PRINTF_LIKE(3, 4);

/* An error that its writer is likely to make throughout, such as C's `==`. */
void report_habit(Compiler *c, Position at, const char *message, const char *hint);

/* An error after which the compilation stops. */
_Noreturn void report_fatal(Compiler *c, Position at, const char *format, ...) PRINTF_LIKE(3, 4);

_Noreturn void report_give_up(Compiler *c);

/* "line 7", or "line 7 of queues.cln" if that is not the file of `from`. */
const char *report_line(Compiler *c, Position at, Position from);

/* Notes a use of something that Peal adds. Returns true if --std 1984 made that an error. */
bool report_extension(Compiler *c, Position at, const char *what);

#endif
