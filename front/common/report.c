/* Collects diagnostics. */
#include <string.h>

#include "front/common/compiler.h"

/* Each severity may end with a note that its limit was reached. */
enum { MAX_DIAGNOSTICS = MAX_ERRORS + 1 + MAX_WARNINGS + 1 };

/* Inserts in order of position, which moves later ones: a hint must follow its message at once. */
static Diagnostic *add(Compiler *c, Severity severity, Position at, const char *message) {
    if (!c->diagnostics)
        c->diagnostics = arena_allocate(c->result_arena, MAX_DIAGNOSTICS * sizeof(Diagnostic));
    const char *line = source_line(c, at.file, at.line);
    Diagnostic *slot = &c->diagnostics[c->diagnostic_count++];
    for (; slot > c->diagnostics && position_before(at, slot[-1].at); slot--)
        slot[0] = slot[-1];
    *slot = (Diagnostic){severity, at, c->sources.items[at.file].name, message, NULL, line};
    return slot;
}

static _Noreturn void stop_at_limit(Compiler *c, Position at) {
    Position last = c->diagnostics[c->diagnostic_count - 1].at;
    add(c, SEVERITY_ERROR, position_before(at, last) ? last : at,
        arena_format(c->result_arena, "too many errors: stopping after %d", MAX_ERRORS));
    longjmp(c->escape, ESCAPE_GAVE_UP);
}

/* The text of a monitor type is checked once for each list of arguments. */
static bool is_told(const Compiler *c, Position at, const char *message) {
    for (int32_t i = 0; c->has_instances && i < c->diagnostic_count; i++) {
        const Diagnostic *told = &c->diagnostics[i];
        if (!position_before(at, told->at) && !position_before(told->at, at) &&
            !strcmp(told->message, message))
            return true;
    }
    return false;
}

Diagnostic *report_verror(Compiler *c, Position at, const char *format, va_list arguments) {
    const char *message = arena_vformat(c->result_arena, format, arguments);
    if (is_told(c, at, message))
        return NULL;
    if (c->error_count++ - c->repeated_count == MAX_ERRORS)
        stop_at_limit(c, at);
    return add(c, SEVERITY_ERROR, at, message);
}

static bool is_doubtful(const Compiler *c, Position at) {
    Position from = c->sources.items[at.file].doubtful_from;
    return from.line && !position_before(at, from);
}

Diagnostic *report_error(Compiler *c, Position at, const char *format, ...) {
    if (is_doubtful(c, at))
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = report_verror(c, at, format, arguments);
    va_end(arguments);
    return diagnostic;
}

Diagnostic *report_undoubted(Compiler *c, Position at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = report_verror(c, at, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void report_fatal(Compiler *c, Position at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_verror(c, at, format, arguments);
    va_end(arguments);
    report_give_up(c);
}

void report_give_up(Compiler *c) {
    longjmp(c->escape, ESCAPE_GAVE_UP);
}

const char *report_line(Compiler *c, Position at, Position from) {
    if (at.file == from.file)
        return arena_format(c->scratch, "line %d", at.line);
    return arena_format(c->scratch, "line %d of %s", at.line, c->sources.items[at.file].name);
}

Diagnostic *report_warning(Compiler *c, Position at, const char *format, ...) {
    if (c->warning_count > MAX_WARNINGS || is_doubtful(c, at) ||
        !directive_is_on(c, DIRECTIVE_WARNINGS, at))
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(c->result_arena, format, arguments);
    va_end(arguments);
    if (is_told(c, at, message))
        return NULL;
    if (c->warning_count++ < MAX_WARNINGS)
        return add(c, SEVERITY_WARNING, at, message);
    add(c, SEVERITY_WARNING, at,
        arena_format(c->result_arena, "too many warnings: only %d are shown", MAX_WARNINGS));
    return NULL;
}

void report_hint(Compiler *c, Diagnostic *diagnostic, const char *format, ...) {
    if (!diagnostic)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnostic->hint = arena_vformat(c->result_arena, format, arguments);
    va_end(arguments);
}

static Habit *find_habit(const Compiler *c, int32_t file, const char *message, const char *hint) {
    for (int32_t i = 0; i < c->habits.count; i++) {
        Habit *habit = &c->habits.items[i];
        if (habit->file == file && strcasecmp(habit->message, message) == 0 &&
            strcmp(habit->hint, hint) == 0)
            return habit;
    }
    return NULL;
}

static void note_repetition(Compiler *c, Habit *habit, int32_t line) {
    int32_t count = habit->line_count;
    if (count > MOST_LINES_OF_HABIT || habit->lines[count - 1] == line)
        return;
    Diagnostic *error = c->diagnostics;
    while (error->message != habit->message)
        error++;
    if (count == MOST_LINES_OF_HABIT) {
        report_hint(c, error, "%s and more", error->hint);
    } else {
        habit->lines[count] = line;
        report_hint(c, error, "%s; likewise on line%s %d", habit->hint, count > 1 ? "s" : "",
                    habit->lines[1]);
        for (int32_t i = 2; i <= count; i++)
            report_hint(c, error, "%s, %d", error->hint, habit->lines[i]);
    }
    habit->line_count++;
}

void report_habit(Compiler *c, Position at, const char *message, const char *hint) {
    Habit *habit = find_habit(c, at.file, message, hint);
    if (habit) {
        c->error_count++;
        c->repeated_count++;
        note_repetition(c, habit, at.line);
        return;
    }
    Diagnostic *error = report_undoubted(c, at, "%s", message);
    report_hint(c, error, "%s", hint);
    VECTOR_PUSH(c->scratch, c->habits,
                ((Habit){error->message, error->hint, {at.line}, 1, at.file}));
}

bool report_extension(Compiler *c, Position at, const char *what) {
    if (c->options.std_1984)
        report_hint(c, report_error(c, at, "%s is not in the 1984 language", what),
                    "it is one of Peal's additions, which --std 1984 turns off");
    return c->options.std_1984;
}
