#include "runtime/report/position.h"

#include <inttypes.h>
#include <string.h>

#include "base/excerpt.h"

enum { CONTEXT_CHARACTERS = 160 };

#define PLAIN "\033[0m"

void describe_line(FILE *out, const Program *bytecode, SourceLine line) {
    fprintf(out, "%s:%" PRId32, bytecode->files[line.file].shown_name, line.number);
}

void describe_position(FILE *out, const Run *run, const Instruction *at) {
    describe_line(out, run->bytecode, site_line(site_of(run->bytecode, at)));
}

void describe_heading(FILE *out, const Run *run, const Instruction *at, const char *label) {
    bool colour = run->options.colour;
    fputs(colour ? "\033[1m" : "", out);
    if (at)
        describe_position(out, run, at);
    else
        fputs(run->bytecode->shown_name, out);
    fprintf(out, ": %s%s:%s ", colour ? "\033[31m" : "", label, colour ? PLAIN : "");
}

static const char *find_line(const SourceFile *file, int32_t line) {
    const char *text = file->text;
    for (int32_t i = 1; i < line && *text; i++) {
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    return text;
}

static int32_t indentation(const char *text) {
    return (int32_t)strspn(text, " \t");
}

/* Returns the width of the number. */
static int print_numbered(FILE *out, int32_t line, const Excerpt *excerpt) {
    int width = fprintf(out, "%5" PRId32, line);
    fputs(" | ", out);
    excerpt_print_text(out, excerpt);
    fputc('\n', out);
    return width;
}

void describe_source(FILE *out, const Program *bytecode, SourceLine line) {
    const char *text = find_line(&bytecode->files[line.file], line.number);
    print_numbered(
        out, line.number,
        &(Excerpt){.line = text + indentation(text), .caret = 1, .context = CONTEXT_CHARACTERS});
}

void describe_excerpt(FILE *out, const Run *run, const Instruction *at) {
    const Site *site = site_of(run->bytecode, at);
    const char *text = find_line(&run->bytecode->files[site->file], site->line);
    int32_t indent = indentation(text);
    Excerpt excerpt = {text + indent, site->column - indent,
                       range_first_column(site->range, site->line) - indent,
                       range_end_column(site->range, site->line) - indent, CONTEXT_CHARACTERS};
    bool colour = run->options.colour;
    int width = print_numbered(out, site->line, &excerpt);
    fprintf(out, "%*s | ", width, "");
    excerpt_print_marks(out, &excerpt, colour ? "\033[1;32m" : "", colour ? PLAIN : "");
    fputc('\n', out);
}
