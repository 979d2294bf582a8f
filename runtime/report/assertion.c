/* The compiler keeps each value of an assertion in a register, so no variable is read again. */
#include "runtime/report/assertion.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/report/value.h"

static void describe_piece(FILE *out, const Piece *piece, const Slot *frame,
                           const int32_t *registers) {
    if (piece->kind == PIECE_TEXT)
        fprintf(out, "%.*s", piece->length, piece->text);
    else if (type_is_scalar(piece->type))
        describe_scalar(out, piece->type, frame[*registers].value);
    else
        describe_value(out, piece->type, frame[*registers].reference);
}

/* Each term that was evaluated, such as "A[2] = 7", and a NUL after it. */
static void write_terms(FILE *out, const Program *bytecode, const Process *process) {
    const Instruction *at = process->pc;
    const int32_t *registers = list_members(bytecode, at->c);
    bool in_term = false;
    for (int32_t i = 0; i < at->e; i++) {
        const Piece *piece = &bytecode->pieces[at->b + i];
        if (piece->kind == PIECE_TERM || piece->kind == PIECE_TERM_IF) {
            if (in_term)
                fputc('\0', out);
            in_term = piece->kind == PIECE_TERM || process->frame[*registers].value;
        } else if (in_term) {
            describe_piece(out, piece, process->frame, registers);
        }
        registers += piece->kind == PIECE_VALUE || piece->kind == PIECE_TERM_IF;
    }
    if (in_term)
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
    write_terms(memory, bytecode, process);
    bool whole = fclose(memory) == 0 && terms;
    for (const char *term = terms; whole && term < terms + length; term += strlen(term) + 1)
        if (is_news(terms, term))
            fprintf(out, "%s%s", term == terms ? ": " : ", ", term);
    free(terms);
}
