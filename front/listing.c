#include "front/listing.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    Compiler *compiler;
    const Program *program;
    Text text;
} Listing;

#define PUT(listing, ...) text_format((listing)->compiler->scratch, &(listing)->text, __VA_ARGS__)

static void list_source(Listing *listing) {
    Compiler *c = listing->compiler;
    for (int32_t line = 1; line <= source_line_count(c); line++)
        if (directive_is_on(c, DIRECTIVE_LIST_SOURCE, (Position){line, INT32_MAX}))
            PUT(listing, "%5d  %s\n", line, source_line(c, line));
}

/* Symbols */

static void list_symbol(Listing *listing, const Symbol *s) {
    PUT(listing, "%5d  %s.%s%s", s->id.at.line, s->block->symbol->id.text, s->starred ? "*" : "",
        s->id.text);
    if (s->is_array)
        PUT(listing, "[%" PRId64 ":%" PRId64 "]", s->value, s->value + (s->length - 1));
    PUT(listing, ": %s", symbol_noun(s));
    if (s->kind == SYMBOL_CONSTANT)
        PUT(listing, ", %" PRId64, s->value);
    if (s->kind == SYMBOL_VARIABLE)
        PUT(listing, ", %s %d%s", s->in_memory ? "slot" : "register", s->slot,
            s->shared ? ", shared" : "");
    if (s->parameters.count > 0)
        PUT(listing, ", %d parameter%s", s->parameters.count, s->parameters.count == 1 ? "" : "s");
    PUT(listing, "\n");
}

static void list_symbols(Listing *listing, const Symbols *symbols) {
    PUT(listing, "symbol table:\n");
    for (int32_t i = 0; i < symbols->count; i++)
        if (directive_is_on(listing->compiler, DIRECTIVE_LIST_SYMBOLS, symbols->items[i]->id.at))
            list_symbol(listing, symbols->items[i]);
}

/* Bytecode */

static void list_members(Listing *listing, const int32_t *list) {
    PUT(listing, "(");
    for (int32_t i = 1; i <= list[0]; i++)
        PUT(listing, "%sr%d", i > 1 ? " " : "", list[i]);
    PUT(listing, ")");
}

static void list_operand(Listing *listing, OperandRole role, int32_t operand) {
    const Program *program = listing->program;
    if (role == ROLE_BASE && operand < 0)
        PUT(listing, "%s", operand == BASE_FRAME ? "frame" : "globals");
    else if (role == ROLE_IN || role == ROLE_OUT || role == ROLE_INOUT || role == ROLE_BASE)
        PUT(listing, "r%d", operand);
    else if (role == ROLE_INS || role == ROLE_OUTS)
        list_members(listing, &program->lists[operand]);
    else if (role == ROLE_ROUTINE)
        PUT(listing, "%s", program->routines[operand].name);
    else if (role == ROLE_MONITOR)
        PUT(listing, "%s", program->monitors[operand].name);
    else if (role == ROLE_ENTRY)
        PUT(listing, "%s", program->entries[operand].name);
    else
        PUT(listing, "%d", operand);
}

static bool mentions_constant(const char *meaning) {
    for (const char *k = meaning; (k = strstr(k, " k")); k++)
        if (k[2] == '\0' || k[2] == ',')
            return true;
    return false;
}

static void list_instruction(Listing *listing, int32_t index) {
    const Instruction *instruction = &listing->program->code[index];
    const Site *site = &listing->program->sites[index];
    const OpcodeInfo *info = &opcode_info[instruction->op];
    const int32_t operands[] = {instruction->a, instruction->b, instruction->c, instruction->d,
                                instruction->e};
    PUT(listing, "%5d  %6d  %s", site->line, index, info->name);
    if (instruction->shift)
        PUT(listing, " shift=%d", instruction->shift);
    for (int i = 0; i < OPERAND_COUNT; i++) {
        if (operands[i] == ABSENT)
            continue;
        PUT(listing, " %c=", 'a' + i);
        list_operand(listing, info->roles[i], operands[i]);
    }
    if (instruction->k || mentions_constant(info->meaning))
        PUT(listing, " k=%" PRId64, instruction->k);
    if (instruction->cost)
        PUT(listing, " cost=%d", instruction->cost);
    if (site->variable != ABSENT && *listing->program->variables[site->variable].name)
        PUT(listing, "  ; %s", listing->program->variables[site->variable].name);
    PUT(listing, "\n");
}

static void list_routine(Listing *listing, const Routine *routine) {
    bool headed = false;
    for (int32_t i = routine->entry; i < routine->end; i++) {
        const Site *site = &listing->program->sites[i];
        if (!directive_is_on(listing->compiler, DIRECTIVE_LIST_CODE,
                             (Position){site->line, site->column}))
            continue;
        if (!headed)
            PUT(listing, "%s of %s, with a frame of %d:\n",
                routine->kind == ROUTINE_LAUNCHER ? "launcher" : "bytecode", routine->name,
                routine->frame_slots);
        headed = true;
        list_instruction(listing, i);
    }
}

const char *listing_make(Compiler *c, const Model *model, const Program *program) {
    Listing listing = {.compiler = c, .program = program};
    if (c->directives_used & DIRECTIVE_LIST_SOURCE)
        list_source(&listing);
    if (program && (c->directives_used & DIRECTIVE_LIST_SYMBOLS))
        list_symbols(&listing, &model->symbols);
    if (program && (c->directives_used & DIRECTIVE_LIST_CODE))
        for (int32_t i = 0; i < program->routine_count; i++)
            list_routine(&listing, &program->routines[i]);
    return arena_string(c->result_arena, listing.text.items, (size_t)listing.text.count);
}
