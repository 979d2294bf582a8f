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
        table[i] = (MonitorInfo){
            .name = arena_duplicate(arena, block->symbol->name),
            .type = block->symbol->type,
            .signal = block->signal,
            .first_slot = block->members.count ? block->members.items[0]->slot : 0,
            .slot_count = block->member_slots,
            .awaited_slots =
                block->is_linked || block->saves || all_share_one ? 0 : block->awaited_slots,
            .group = block->group,
            .has_instances = block->is_instantiated,
            .is_linked =
                all_share_one ? monitors->count > 1 || block->is_instantiated : block->is_linked};
    }
    return table;
}

static const SynchroniserInfo *synchroniser_table(Arena *arena, const Symbols *synchronisers) {
    SynchroniserInfo *table = NEW_TABLE(arena, SynchroniserInfo, synchronisers);
    for (int32_t i = 0; i < synchronisers->count; i++)
        table[i].variable = synchronisers->items[i]->variable->index;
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
        .call_levels = model->call_levels,
        .arena = arena,
    };
    for (int32_t i = 0; i < g->code.count; i++)
        program->uses[g->code.items[i].op] = true;
    return program;
}
