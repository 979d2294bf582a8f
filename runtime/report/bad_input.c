#include "runtime/report/bad_input.h"

#include <string.h>

#include "runtime/io/input.h"

enum { INPUT_SHOWN = 30 };

void explain_no_data(FILE *out, const Run *run) {
    if (run->input->scanner.passed_lone_cr)
        fputs(": the input's lines seem to end in CR alone, so save it with LF or CRLF", out);
}

static bool has(const char *word, size_t length, const char *part) {
    return memmem(word, length, part, strlen(part)) != NULL;
}

static void suggest(FILE *out, const char *word, size_t length, bool wants_real) {
    if (memchr(word, 0, length))
        fputs("; the input looks like UTF-16, so save it as UTF-8", out);
    else if (has(word, length, "\u2212"))
        fputs("; that is a Unicode minus sign (U+2212), so write '-'", out);
    else if (wants_real && *word == ',')
        fputs("; write a decimal point as '.', and part numbers with spaces", out);
}

void explain_invalid_data(FILE *out, const Run *run, const Instruction *read) {
    const Scanner *scanner = &run->input->scanner;
    const char *word = scanner->bytes + scanner->start;
    size_t left = scanner->end - scanner->start, length = 0;
    bool wants_real = read->op == OP_READ_REAL;
    fprintf(out, ": expected %s, and found '",
            wants_real ? "a real, such as -1.5 or 2e-3" : "an integer of at most 64 bits");
    for (; length < left && length < INPUT_SHOWN && !is_white_space(word[length]); length++) {
        unsigned char byte = (unsigned char)word[length];
        fprintf(out, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02X", byte);
    }
    fputs(length == INPUT_SHOWN ? "...'" : "'", out);
    suggest(out, word, length, wants_real);
}
