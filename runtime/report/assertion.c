/* The compiler keeps each value of an assertion in a register, so no variable is read again. */
#include "runtime/report/assertion.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Each piece becomes a term, such as "A[2] = 7", that ends in a NUL. */
static void fill_in(FILE *out, const Program *bytecode, const Process *process) {
    const Instruction *at = process->pc;
    const int32_t *registers = list_members(bytecode, at->c);
    for (int32_t i = 1; i < at->e; i++) {
        const Piece *piece = &bytecode->pieces[at->b + i];
        if (piece->kind == PIECE_VALUE)
            fprintf(out, "%" PRId64, process->frame[*registers++].value);
        else if (piece->kind == PIECE_TEXT)
            fputs(piece->text, out);
        else
            fputc('\0', out);
    }
    if (at->e > 0)
        fputc('\0', out);
}

/* A variable that changed between two readings is thus shown with both values. */
static bool is_news(const char *terms, const char *term) {
    while (strcmp(terms, term) != 0)
        terms += strlen(terms) + 1;
    return terms == term;
}

void explain_assertion(FILE *out, const Program *bytecode, const Process *process) {
    char *terms = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&terms, &length);
    if (!memory)
        return;
    fill_in(memory, bytecode, process);
    bool whole = fclose(memory) == 0 && terms;
    for (const char *term = terms; whole && term < terms + length; term += strlen(term) + 1)
        if (is_news(terms, term))
            fprintf(out, "%s%s", term == terms ? ": " : ", ", term);
    free(terms);
}
