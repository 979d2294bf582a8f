/* Shows a diagnostic to a person. */
#include "front/common/diagnostic.h"

#include "base/escape.h"
#include "base/excerpt.h"

enum { CONTEXT_CHARACTERS = 120 };

#define INDENT "    "

typedef struct {
    const char *bold, *error, *warning, *marks, *hint, *plain;
} Palette;

const char *diagnostic_severity(const Diagnostic *diagnostic) {
    return diagnostic->severity == SEVERITY_ERROR ? "error" : "warning";
}

static void print_excerpt(FILE *out, const char *line, Position at, const Palette *palette) {
    Excerpt excerpt = {line, at.column, range_first_column(at.range, at.line),
                       range_end_column(at.range, at.line), CONTEXT_CHARACTERS};
    fputs(INDENT, out);
    excerpt_print_text(out, &excerpt);
    fputs("\n" INDENT, out);
    excerpt_print_marks(out, &excerpt, palette->marks, palette->plain);
    fputc('\n', out);
}

void diagnostic_print(FILE *out, const Diagnostic *diagnostic, bool colour) {
    static const Palette monochrome = {"", "", "", "", "", ""};
    static const Palette coloured = {"\033[1m",    "\033[1;31m", "\033[1;35m",
                                     "\033[1;32m", "\033[1;36m", "\033[0m"};
    const Palette *palette = colour ? &coloured : &monochrome;
    fprintf(out, "%s%s:%d:%d: %s%s:%s %s\n", palette->bold, escaped(diagnostic->file_name).text,
            diagnostic->at.line, diagnostic->at.column,
            diagnostic->severity == SEVERITY_ERROR ? palette->error : palette->warning,
            diagnostic_severity(diagnostic), palette->plain, escaped(diagnostic->message).text);
    if (*diagnostic->source_line)
        print_excerpt(out, diagnostic->source_line, diagnostic->at, palette);
    if (diagnostic->hint)
        fprintf(out, INDENT "%shint:%s %s\n", palette->hint, palette->plain,
                escaped(diagnostic->hint).text);
}
