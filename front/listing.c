#include "front/listing.h"

#include <inttypes.h>

#include "base/numeral.h"
#include "bytecode/arithmetic.h"
#include "bytecode/listing.h"
#include "front/tree/types.h"

static void list_source(Compiler *c, Listing *listing, int32_t file) {
    for (int32_t line = 1; line <= source_line_count(c, file); line++)
        if (directive_is_on(c, DIRECTIVE_LIST_SOURCE, position_at(file, line, INT32_MAX)))
            LISTING_ADD(listing, "%5d  %s\n", line, source_line(c, file, line));
}

static void list_constant(Compiler *c, Listing *listing, const Expr *constant) {
    char real[LONGEST_REAL];
    if (constant->kind == EXPR_LITERAL)
        LISTING_ADD(listing, ", '%.*s'", (int)constant->value, constant->text);
    else if (constant->type->kind == TYPE_REAL)
        LISTING_ADD(listing, ", %.*s", (int)real_spell(real_of_bits(constant->value), real), real);
    else
        LISTING_ADD(listing, ", %s", type_spell_value(c, constant->type, constant->value));
}

/* With no type, a name is an integer or an array of them. */
static bool is_worth_naming(const Type *type) {
    return type != &type_event &&
           (type->kind == TYPE_ARRAY ? type->element : type) != &type_integer;
}

static void list_symbol(Compiler *c, Listing *listing, const Symbol *s) {
    LISTING_ADD(listing, "%5d  %s.%s%s", s->at.line, s->block->symbol->name, s->starred ? "*" : "",
                s->name);
    const Type *type = s->variable ? s->variable->type : s->type;
    if (type && type->kind == TYPE_ARRAY && s->kind != SYMBOL_TYPE)
        LISTING_ADD(listing, "[%" PRId64 ":%" PRId64 "]", type->low, type->high);
    LISTING_ADD(listing, ": %s", symbol_noun(s));
    if (s->kind == SYMBOL_CONSTANT)
        list_constant(c, listing, s->constant);
    else if (s->type && s->kind != SYMBOL_CONDITION && s->kind != SYMBOL_ENTRY && !s->variable &&
             is_worth_naming(s->type))
        LISTING_ADD(listing, ", %s", type_spell(c, s->type));
    if (s->kind == SYMBOL_VARIABLE)
        LISTING_ADD(listing, ", %s %d%s", s->in_memory ? "slot" : "register", s->slot,
                    s->shared ? ", shared" : "");
    if (s->parameters.count > 0)
        LISTING_ADD(listing, ", %d parameter%s", s->parameters.count,
                    s->parameters.count == 1 ? "" : "s");
    LISTING_ADD(listing, "\n");
}

static void list_symbols(Compiler *c, Listing *listing, const Symbols *symbols) {
    LISTING_ADD(listing, "symbol table:\n");
    for (int32_t i = 0; i < symbols->count; i++)
        if (directive_is_on(c, DIRECTIVE_LIST_SYMBOLS, symbols->items[i]->at))
            list_symbol(c, listing, symbols->items[i]);
}

static void list_routine(const Compiler *c, Listing *listing, const Routine *routine) {
    bool headed = false;
    for (int32_t i = routine->entry; i < routine->end; i++) {
        const Site *site = &listing->program->sites[i];
        if (!directive_is_on(c, DIRECTIVE_LIST_CODE,
                             position_at(site->file, site->line, site->column)))
            continue;
        if (!headed)
            listing_add_heading(listing, routine);
        headed = true;
        listing_add_instruction(listing, i);
    }
}

const char *listing_make(Compiler *c, const Model *model, const Program *program) {
    Listing listing = {.arena = c->scratch, .program = program};
    if (c->directives_used & DIRECTIVE_LIST_SOURCE)
        for (int32_t file = 0; file < c->sources.count; file++)
            list_source(c, &listing, file);
    if (program && (c->directives_used & DIRECTIVE_LIST_SYMBOLS))
        list_symbols(c, &listing, &model->symbols);
    if (program && (c->directives_used & DIRECTIVE_LIST_CODE))
        for (int32_t i = 0; i < program->routine_count; i++)
            list_routine(c, &listing, &program->routines[i]);
    return arena_string(c->result_arena, listing.text.items, (size_t)listing.text.count);
}
