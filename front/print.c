/* Shows a diagnostic to a person. */
#include "front/front.h"
#include "front/unicode.h"

/* Of a very long line, only so many characters on each side of the caret are shown. */
enum { CONTEXT_CHARACTERS = 120 };

#define INDENT "    "
#define ELLIPSIS "..."

typedef struct {
    const char *bold, *error, *warning, *caret, *hint, *plain;
} Palette;

static const char *skip_characters(const char *text, int32_t count) {
    for (; count > 0 && *text; count--)
        text += unicode_length(text);
    return text;
}

/* Control characters would move the cursor, or worse. */
static void print_text(FILE *out, const char *text, const char *end) {
    for (; text < end; text += unicode_length(text)) {
        if (*text != '\t' && unicode_is_control(unicode_decode(text)))
            fputc(' ', out);
        else
            fwrite(text, 1, (size_t)unicode_length(text), out);
    }
}

/* Tabs are copied, so that the caret lines up whatever their width. */
static void print_blanks(FILE *out, const char *text, const char *end) {
    for (; text < end; text += unicode_length(text)) {
        if (*text == '\t')
            fputc('\t', out);
        else
            fprintf(out, "%*s", unicode_width(unicode_decode(text)), "");
    }
}

static void print_excerpt(FILE *out, const char *line, int32_t column, const Palette *palette) {
    const char *start = skip_characters(line, column - 1 - CONTEXT_CHARACTERS);
    const char *caret = skip_characters(line, column - 1);
    const char *end = skip_characters(caret, CONTEXT_CHARACTERS);
    fputs(start > line ? INDENT ELLIPSIS : INDENT, out);
    print_text(out, start, end);
    fputs(*end ? ELLIPSIS "\n" : "\n", out);
    fprintf(out, INDENT "%*s", start > line ? (int)sizeof ELLIPSIS - 1 : 0, "");
    print_blanks(out, start, caret);
    fprintf(out, "%s^%s\n", palette->caret, palette->plain);
}

void front_print_diagnostic(FILE *out, const char *file_name, const Diagnostic *diagnostic,
                            bool colour) {
    static const Palette monochrome = {"", "", "", "", "", ""};
    static const Palette coloured = {"\033[1m",    "\033[1;31m", "\033[1;35m",
                                     "\033[1;32m", "\033[1;36m", "\033[0m"};
    const Palette *palette = colour ? &coloured : &monochrome;
    bool is_error = diagnostic->severity == SEVERITY_ERROR;
    fprintf(out, "%s%s:%d:%d: %s%s:%s %s\n", palette->bold, file_name, diagnostic->line,
            diagnostic->column, is_error ? palette->error : palette->warning,
            is_error ? "error" : "warning", palette->plain, diagnostic->message);
    if (*diagnostic->source_line)
        print_excerpt(out, diagnostic->source_line, diagnostic->column, palette);
    if (diagnostic->hint)
        fprintf(out, INDENT "%shint:%s %s\n", palette->hint, palette->plain, diagnostic->hint);
}
