#include "observe/ending.h"

#include <inttypes.h>

#include "base/escape.h"

void ending_print_output(FILE *out, const Ending *ending, size_t most) {
    const unsigned char *bytes = (const unsigned char *)ending->output.bytes;
    size_t shown = ending->output.length < most ? ending->output.length : most;
    while (shown > 0 && (bytes[shown] & 0xC0) == 0x80) /* the middle of a character */
        shown--;
    fputc('"', out);
    for (size_t i = 0, length; i < shown; i += length) {
        Glyph glyph = escape_glyph(ending->output.bytes + i);
        length = (size_t)glyph.length;
        if (bytes[i] == '\n' || bytes[i] == '"' || bytes[i] == '\\')
            fprintf(out, "\\%c", bytes[i] == '\n' ? 'n' : bytes[i]);
        else
            fputs(glyph.text, out);
    }
    fputc('"', out);
    if (shown < ending->length)
        fprintf(out, "... (%" PRIu64 " bytes)", ending->length);
}
