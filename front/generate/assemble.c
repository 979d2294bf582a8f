/* Puts the finished program together, in memory of its own. */
#include "base/escape.h"
#include "front/generate/generator.h"

#define COPY_OF(arena, vector)                                                                     \
    arena_copy(arena, (vector).items, (size_t)(vector).count * sizeof *(vector).items)

#define NEW_TABLE(arena, Type, symbols)                                                            \
    ((Type *)arena_allocate(arena, (size_t)(symbols)->count * sizeof(Type)))

static const SourceFile *file_table(Arena *arena, const Compiler *c) {
    SourceFile *table = NEW_TABLE(arena, SourceFile, &c->sources);
    for (int32_t i = 0; i < c->sources.count; i++) {
        const Source *source = &c->sources.items[i];
        table[i] = (SourceFile){arena_duplicate(arena, source->name),
                                arena_duplicate(arena, escaped(source->name).text), source->text};
    }
    return table;
}

static const MonitorInfo *monitor_table(const Generator *g, Arena *arena, const Symbols *monitors) {
    bool all_share_one = g->compiler->options.nested == NESTED_GLOBAL;
    MonitorInfo *table = NEW_TABLE(arena, MonitorInfo, monitors);
    for (int32_t i = 0; i < monitors->count; i++) {
        const Block *block = monitors->items[i]->body;
        table[i] = (MonitorInfo){.name = arena_duplicate(arena, block->symbol->name),
                                 .signal = block->signal,
                                 .first_slot = HEADER_SLOTS,
                                 .exclusivity = all_share_one ? 0 : i,
                                 .group = all_share_one ? 0 : block->group};
        for (int32_t j = block->local_count; j-- > 0;) {
            const Symbol *variable = block->parent->locals.items[block->first_local + j];
            table[i].first_slot = variable->slot;
            table[i].slot_count += symbol_slots(variable);
        }
    }
    return table;
}

static const ConditionInfo *condition_table(Arena *arena, const Symbols *conditions) {
    ConditionInfo *table = NEW_TABLE(arena, ConditionInfo, conditions);
    for (int32_t i = 0; i < conditions->count; i++) {
        const Symbol *s = conditions->items[i];
        table[i] = (ConditionInfo){.name = arena_duplicate(arena, s->name),
                                   .monitor = s->block->symbol->index,
                                   .first = condition_number(s),
                                   .count = s->type->slots,
                                   .type = type_is_array(s->type) ? s->type : NULL};
    }
    return table;
}

static const SynchroniserInfo *synchroniser_table(Arena *arena, const Symbols *synchronisers) {
    SynchroniserInfo *table = NEW_TABLE(arena, SynchroniserInfo, synchronisers);
    for (int32_t i = 0; i < synchronisers->count; i++)
        table[i].name = arena_duplicate(arena, synchronisers->items[i]->name);
    return table;
}

static const EntryInfo *entry_table(Arena *arena, const Symbols *entries) {
    EntryInfo *table = NEW_TABLE(arena, EntryInfo, entries);
    for (int32_t i = 0; i < entries->count; i++) {
        const Symbol *s = entries->items[i];
        table[i] = (EntryInfo){arena_duplicate(arena, s->name), s->block->symbol->index};
    }
    return table;
}

Program *assemble_program(Generator *g) {
    const Model *model = g->model;
    Arena *arena = g->compiler->program_arena;
    const SourceFile *files = file_table(arena, g->compiler);
    Program *program = ARENA_NEW(arena, Program);
    *program = (Program){
        .files = files,
        .file_count = g->compiler->sources.count,
        .file_name = files[MAIN_FILE].name,
        .shown_name = files[MAIN_FILE].shown_name,
        .source = files[MAIN_FILE].text,
        .nested = g->compiler->options.nested,
        .backup = model->backup,
        .rewrites_guarded = model->rewrites_guarded,
        .code = g->code.items,
        .sites = g->sites.items,
        .code_count = g->code.count,
        .lists = COPY_OF(arena, g->lists),
        .routines = COPY_OF(arena, g->routines),
        .routine_count = g->routines.count,
        .variables = COPY_OF(arena, g->variables),
        .variable_count = g->variables.count,
        .registers = COPY_OF(arena, g->registers),
        .register_count = g->registers.count,
        .monitors = monitor_table(g, arena, &model->monitors),
        .monitor_count = model->monitors.count,
        .conditions = condition_table(arena, &model->conditions),
        .condition_count = model->conditions.count,
        .synchronisers = synchroniser_table(arena, &model->synchronisers),
        .synchroniser_count = model->synchronisers.count,
        .selects = COPY_OF(arena, g->selects),
        .select_count = g->selects.count,
        .alternatives = COPY_OF(arena, g->alternatives),
        .alternative_count = g->alternatives.count,
        .pieces = COPY_OF(arena, g->pieces),
        .piece_count = g->pieces.count,
        .scratches = COPY_OF(arena, g->scratches),
        .literals = arena_string(arena, g->literals.count ? g->literals.items : "",
                                 (size_t)g->literals.count),
        .literal_bytes = g->literals.count,
        .entries = entry_table(arena, &model->entries),
        .entry_count = model->entries.count,
        .arena = arena,
    };
    for (int32_t i = 0; i < g->code.count; i++)
        program->uses[g->code.items[i].op] = true;
    return program;
}
