/* Turns a file, however it was saved, into UTF-8 with LF line ends. */
#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "base/unicode.h"
#include "front/common/compiler.h"

enum {
    CONTROL_Z = 0x1A,
    MOST_GROWTH = 3,   /* bytes of UTF-8 for one byte of any encoding read here */
    BINARY_RATIO = 16, /* in text, fewer than one byte in so many is a control character */
    FEW_CONTROLS = 4,
};

typedef struct {
    const char *data;
    size_t length;
} Bytes;

/* Of the file that is being added. */
static Position file_start(const Compiler *c) {
    return position_at(c->sources.count - 1, 1, 1);
}

static bool drop_prefix(Bytes *bytes, const char *prefix, size_t length) {
    if (bytes->length < length || memcmp(bytes->data, prefix, length) != 0)
        return false;
    *bytes = (Bytes){bytes->data + length, bytes->length - length};
    return true;
}

static bool is_ascii(Bytes bytes) {
    unsigned char all = 0;
    for (size_t i = 0; i < bytes.length; i++)
        all |= (unsigned char)bytes.data[i];
    return all < FIRST_NON_ASCII;
}

/* Replaces the bytes by UTF-8, unless they are not valid in their encoding. None of these encodings
 * has shift states, so there is nothing to flush. */
static bool convert(Compiler *c, Bytes *bytes, const char *encoding) {
    size_t unread = bytes->length, room = MOST_GROWTH * unread;
    char *in = (char *)bytes->data, *start = arena_allocate(c->scratch, room), *out = start;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        if (errno == ENOMEM)
            longjmp(c->escape, ESCAPE_OUT_OF_MEMORY);
        report_fatal(c, file_start(c), "this system cannot read %s: save the file as UTF-8",
                     encoding);
    }
    bool valid = iconv(converter, &in, &unread, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (valid)
        *bytes = (Bytes){start, (size_t)(out - start)};
    return valid;
}

static bool exceeds_unicode(Bytes bytes) {
    const unsigned char *b = (const unsigned char *)bytes.data;
    for (size_t i = 0; i + 1 < bytes.length; i++)
        if (b[i] > 0xF4 || (b[i] == 0xF4 && b[i + 1] >= 0x90))
            return true;
    return false;
}

/* glibc converts UTF-8 to itself without loading a module, but lets codes beyond U+10FFFF through.
 */
static bool is_utf8(Compiler *c, Bytes bytes) {
    return is_ascii(bytes) || (!exceeds_unicode(bytes) && convert(c, &bytes, "UTF-8"));
}

/* Drops any byte-order mark. Without one, UTF-16 shows in the zero halves of ASCII characters. */
static const char *wide_encoding(Bytes *bytes) {
    if (drop_prefix(bytes, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (drop_prefix(bytes, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if (drop_prefix(bytes, "\xFF\xFE", 2))
        return "UTF-16LE";
    if (drop_prefix(bytes, "\xFE\xFF", 2))
        return "UTF-16BE";
    if (drop_prefix(bytes, "\xEF\xBB\xBF", 3) || bytes->length < 4)
        return NULL;
    const char *b = bytes->data;
    if (b[0] && !b[1] && b[2] && !b[3])
        return "UTF-16LE";
    return !b[0] && b[1] && !b[2] && b[3] ? "UTF-16BE" : NULL;
}

static bool convert_to_utf8(Compiler *c, Bytes *bytes) {
    const char *wide = wide_encoding(bytes);
    if (wide)
        return convert(c, bytes, wide);
    return is_utf8(c, *bytes) || convert(c, bytes, "WINDOWS-1252") ||
           convert(c, bytes, "ISO-8859-1");
}

/* CP/M and DOS editors end a file with Ctrl-Z, and may pad it with more. */
static void drop_end_mark(Bytes *bytes) {
    for (size_t i = bytes->length; i-- > 0;) {
        char byte = bytes->data[i];
        if (byte == CONTROL_Z)
            bytes->length = i;
        else if (byte != '\n' && byte != '\r' && byte != '\0')
            return;
    }
}

static bool is_binary(Bytes bytes) {
    size_t controls = 0;
    for (size_t i = 0; i < bytes.length; i++) {
        unsigned char byte = (unsigned char)bytes.data[i];
        if (byte == '\0')
            return true;
        controls += byte < ' ' && !unicode_is_space(byte);
    }
    return controls > FEW_CONTROLS && controls > bytes.length / BINARY_RATIO;
}

/* Word processors save these by default, and they look like text. */
static void refuse_document(Compiler *c, Bytes bytes) {
    const char *kind = drop_prefix(&bytes, "{\\rtf", 5)  ? "a rich-text (RTF)"
                       : drop_prefix(&bytes, "%PDF-", 5) ? "a PDF"
                                                         : NULL;
    if (kind)
        report_fatal(c, file_start(c), "this is %s document: save the program as plain text", kind);
}

static const char *with_plain_line_ends(Arena *arena, Bytes bytes) {
    char *text = arena_allocate(arena, bytes.length + 1), *out = text;
    for (size_t i = 0; i < bytes.length; i++) {
        if (bytes.data[i] == '\r')
            *out++ = '\n';
        else if (bytes.data[i] != '\n' || i == 0 || bytes.data[i - 1] != '\r')
            *out++ = bytes.data[i];
    }
    return text;
}

static const char *decode(Compiler *c, const char *bytes, size_t length) {
    if (length > MAX_SOURCE_BYTES)
        report_fatal(c, file_start(c), "the file is too large: the limit is %d MiB",
                     MAX_SOURCE_BYTES >> 20);
    Bytes text = {bytes, length};
    refuse_document(c, text);
    bool valid = convert_to_utf8(c, &text);
    drop_end_mark(&text);
    if (!valid || is_binary(text))
        report_fatal(c, file_start(c), "this is a binary file, not the text of a program");
    return with_plain_line_ends(c->program_arena, text);
}

int32_t source_add(Compiler *c, const char *name, const char *bytes, size_t length) {
    int32_t file = c->sources.count;
    VECTOR_PUSH(c->scratch, c->sources, (Source){.name = arena_duplicate(c->result_arena, name)});
    directive_set_defaults(c, file);
    c->sources.items[file].text = decode(c, bytes, length);
    return file;
}

/* One copy serves every diagnostic, and outlives a program that is never built. */
static void split_lines(Compiler *c, Source *source) {
    char *rest = arena_duplicate(c->result_arena, source->text ? source->text : "");
    do
        VECTOR_PUSH(c->scratch, source->lines, strsep(&rest, "\n"));
    while (rest && *rest);
}

int32_t source_line_count(Compiler *c, int32_t file) {
    Source *source = &c->sources.items[file];
    if (source->lines.count == 0)
        split_lines(c, source);
    return source->lines.count;
}

const char *source_line(Compiler *c, int32_t file, int32_t line) {
    return line <= source_line_count(c, file) ? c->sources.items[file].lines.items[line - 1] : "";
}
