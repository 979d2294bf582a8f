#include "base/excerpt.h"

#include "base/escape.h"
#include "base/unicode.h"

#define ELLIPSIS "..."

static bool ends_line(const char *text) {
    return *text == '\0' || *text == '\n';
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static const char *at_column(const Excerpt *excerpt, int32_t column) {
    const char *text = excerpt->line;
    for (; column > 1 && !ends_line(text); column--)
        text += unicode_length(text);
    return text;
}

/* The same, but kept within the part of the line that is shown. */
static const char *shown_at(const Excerpt *excerpt, int32_t column) {
    int32_t least = excerpt->caret - excerpt->context, most = excerpt->caret + excerpt->context;
    return at_column(excerpt, column < least ? least : column > most ? most : column);
}

void excerpt_print_text(FILE *out, const Excerpt *excerpt) {
    const char *text = shown_at(excerpt, 1), *end = shown_at(excerpt, INT32_MAX);
    fputs(text > excerpt->line ? ELLIPSIS : "", out);
    for (; text < end; text += unicode_length(text))
        fputs(*text == '\t' ? "\t" : escape_glyph(text).text, out);
    fputs(ends_line(end) ? "" : ELLIPSIS, out);
}

/* Tabs are copied, so that the marks line up whatever their width. */
static void fill_under(FILE *out, const char *text, const char *end, char mark) {
    for (; text < end; text += unicode_length(text)) {
        if (*text == '\t')
            fputc('\t', out);
        else
            for (int width = escape_glyph(text).width; width > 0; width--)
                fputc(mark, out);
    }
}

void excerpt_print_marks(FILE *out, const Excerpt *excerpt, const char *colour, const char *plain) {
    const char *start = shown_at(excerpt, 1), *caret = shown_at(excerpt, excerpt->caret);
    const char *first = shown_at(excerpt, excerpt->first), *end = shown_at(excerpt, excerpt->end);
    while (first < caret && is_blank(*first))
        first++;
    while (end > caret && is_blank(end[-1]))
        end--;
    fprintf(out, "%*s", start > excerpt->line ? (int)sizeof ELLIPSIS - 1 : 0, "");
    fill_under(out, start, first, ' ');
    fputs(colour, out);
    fill_under(out, first, caret, '~');
    fputc('^', out);
    if (caret < end) {
        for (int width = escape_glyph(caret).width; width > 1; width--)
            fputc('~', out);
        fill_under(out, caret + unicode_length(caret), end, '~');
    }
    fputs(plain, out);
}
