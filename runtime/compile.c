#include "runtime/core/program.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "runtime/core/cobegin.h"
#include "runtime/unit_search.h"

#define SAME(a, b) ((int)(a) == (int)(b))
_Static_assert(SAME(PEAL_SIGNAL_WAIT, SIGNAL_WAIT) && SAME(PEAL_SIGNAL_RETURN, SIGNAL_RETURN) &&
                   SAME(PEAL_SIGNAL_CONTINUE, SIGNAL_CONTINUE) &&
                   SAME(PEAL_NESTED_KEEP, NESTED_KEEP) && SAME(PEAL_NESTED_GLOBAL, NESTED_GLOBAL) &&
                   SAME(PEAL_BACKUP_ON, BACKUP_ON) && SAME(PEAL_BACKUP_OFF, BACKUP_OFF),
               "the public choices are passed straight to the compiler");

const char *peal_version(void) {
    return PEAL_VERSION;
}

/* A cobegin whose launches each run once then needs a single allocation. */
static bool measure_cobegins(PealProgram *program) {
    const Program *bytecode = program->bytecode;
    program->first_chunk_bytes = calloc((size_t)bytecode->code_count, sizeof(uint32_t));
    if (!program->first_chunk_bytes)
        return false;
    for (int32_t i = 0, cobegin = 0; i < bytecode->code_count; i++) {
        const Instruction *instruction = &bytecode->code[i];
        if (instruction->op == OP_COBEGIN)
            cobegin = i;
        if (instruction->op != OP_LAUNCH)
            continue;
        program->has_priorities |= instruction->d != ABSENT;
        if (program->first_chunk_bytes[cobegin] < LARGEST_CHUNK)
            program->first_chunk_bytes[cobegin] += cobegin_record_bytes(program, instruction, true);
    }
    return true;
}

static bool has_no_patience(const Instruction *call) {
    return call[-1].op == OP_CONST && call[-1].a == call->e && call[-1].k <= 0;
}

static bool has_timers(const Program *bytecode) {
    for (int32_t i = 0; i < bytecode->alternative_count; i++)
        if (bytecode->alternatives[i].kind == ALTERNATIVE_DELAY)
            return true;
    for (const Instruction *at = bytecode->code; at < bytecode->code + bytecode->code_count; at++)
        if (at->op == OP_DELAY || (at->op == OP_TRY_ENTRY && !has_no_patience(at)))
            return true;
    return false;
}

static bool prepare(PealProgram *program) {
    const bool *uses = program->bytecode->uses;
    program->has_identities =
        uses[OP_ME] || uses[OP_SUSPEND] || uses[OP_RESUME] || uses[OP_TRANSFER];
    program->has_extents = uses[OP_RELEASE];
    for (int32_t i = 0; i < program->bytecode->variable_count; i++) {
        const Variable *variable = &program->bytecode->variables[i];
        program->has_local_monitors |=
            variable->routine > MAIN_ROUTINE && variable->type && variable->type->holds_monitor;
    }
    program->loops = uses[OP_LOOP];
    for (int32_t i = 0; i < program->bytecode->code_count; i++) {
        const Instruction *at = &program->bytecode->code[i];
        program->reads |= takes_input(at);
        program->shares |= is_shared_access(at);
        program->may_poll |= at->op == OP_LOOP && !at->d;
    }
    program->stops = uses[OP_STOP_ALL];
    program->draws = uses[OP_RANDOM];
    program->halts = uses[OP_HALT];
    program->restores = uses[OP_RESTORE];
    program->times_out = has_timers(program->bytecode);
    program->counts_ready = uses[OP_READY];
    program->reads_clock = uses[OP_CLOCK];
    program->reads_workers = uses[OP_WORKERS];
    return measure_cobegins(program);
}

/* Stands between the compiler and the host, and notes which unit each file is. */
typedef struct {
    const PealSurroundings *surroundings;
    UnitSearch search;
    ARRAY(char *) units;
    bool failed; /* memory ran out */
} Finder;

static UnitFile find_unit(void *context, const char *unit, const char *user) {
    Finder *finder = context;
    const PealSurroundings *host = finder->surroundings;
    PealUnitFile file = {.trouble = "the program that embeds Peal has not given it"};
    if (host->find_unit)
        file = host->find_unit(host->context, unit, user);
    if (!file.name && host->search_files)
        file = unit_search_find(&finder->search, unit, user);
    if (file.name)
        finder->failed |= !ARRAY_PUSH(&finder->units, strdup(unit)) ||
                          !finder->units.items[finder->units.count - 1];
    return (UnitFile){file.name, file.text, file.length, file.trouble};
}

static void free_finder(Finder *finder) {
    ARRAY_EACH (unit, &finder->units)
        free(*unit);
    free(finder->units.items);
    unit_search_free(&finder->search);
}

/* The texts are kept as the compiler decoded them, so it does not matter how they were saved. */
static bool write_recipe(PealProgram *program, const Finder *finder) {
    const PealSurroundings *host = finder->surroundings;
    const SourceFile *file = &program->bytecode->files[MAIN_FILE];
    bool whole = !finder->failed &&
                 recipe_define(&program->recipe, host->definitions, host->definition_count);
    ARRAY_EACH (unit, &finder->units) {
        file++;
        whole = whole &&
                recipe_keep(&program->recipe, *unit,
                            (PealUnitFile){file->name, file->text, .length = strlen(file->text)});
    }
    return whole;
}

static bool compile(PealProgram *program, const char *name, const char *text, size_t length,
                    Finder *finder, Purpose purpose) {
    const PealLanguage *language = &program->language;
    const PealSurroundings *host = finder->surroundings;
    Definition *definitions = calloc(host->definition_count + 1, sizeof *definitions);
    for (size_t i = 0; definitions && i < host->definition_count; i++)
        definitions[i] = (Definition){host->definitions[i].name, host->definitions[i].value};
    FrontOptions options = {
        .std_1984 = language->std_1984,
        .race_free = language->race_free,
        .signal = (SignalKind)language->signal,
        .nested = (NestedKind)language->nested,
        .backup = (BackupChoice)language->backup,
        .purpose = purpose,
        .definitions = definitions,
        .definition_count = host->definition_count,
        .find_unit = find_unit,
        .finder_context = finder,
    };
    bool done = definitions && front_compile(&program->compilation, name, text, length, &options);
    free(definitions);
    program->bytecode = program->compilation.program;
    return done && (!program->bytecode || (write_recipe(program, finder) && prepare(program)));
}

PealProgram *program_compile(const char *name, const char *text, size_t length,
                             const PealLanguage *language, const PealSurroundings *surroundings,
                             Purpose purpose) {
    PealProgram *program = calloc(1, sizeof *program);
    if (!program)
        return NULL;
    program->language = *language;
    Finder finder = {surroundings,
                     .search = {surroundings->folders, .folder_count = surroundings->folder_count}};
    bool done = compile(program, name, text, length, &finder, purpose);
    free_finder(&finder);
    if (done)
        return program;
    peal_program_free(program);
    return NULL;
}

PealProgram *peal_compile_with(const char *name, const char *text, size_t length,
                               const PealLanguage *language, const PealSurroundings *surroundings) {
    return program_compile(name ? name : "program", text, length,
                           language ? language : &(PealLanguage){0},
                           surroundings ? surroundings : &(PealSurroundings){0}, FOR_RUNNING);
}

PealProgram *peal_compile(const char *name, const char *text, size_t length,
                          const PealLanguage *language) {
    return peal_compile_with(name, text, length, language, NULL);
}

void peal_program_free(PealProgram *program) {
    if (!program)
        return;
    if (program->compilation.program)
        program_free(program->compilation.program);
    front_release(&program->compilation);
    recipe_free(&program->recipe);
    free(program->first_chunk_bytes);
    free(program);
}

bool peal_program_is_valid(const PealProgram *program) {
    return program->bytecode != NULL;
}

size_t peal_diagnostic_count(const PealProgram *program) {
    return program->compilation.diagnostic_count;
}

PealDiagnostic peal_diagnostic(const PealProgram *program, size_t index) {
    const Diagnostic *diagnostic = &program->compilation.diagnostics[index];
    return (PealDiagnostic){diagnostic->severity == SEVERITY_ERROR, diagnostic->at.line,
                            diagnostic->at.column, diagnostic->message, diagnostic->hint};
}

const char *peal_diagnostic_file(const PealProgram *program, size_t index) {
    return program->compilation.diagnostics[index].file_name;
}

const char *peal_definition_error(const PealProgram *program) {
    return program->compilation.misdefined;
}

void peal_print_diagnostics(const PealProgram *program, FILE *out, bool colour) {
    const Compilation *compilation = &program->compilation;
    escape_print(out, compilation->listing);
    for (size_t i = 0; i < compilation->diagnostic_count; i++)
        diagnostic_print(out, &compilation->diagnostics[i], colour);
    if (compilation->misdefined)
        fprintf(out, "error: %s\n", escaped(compilation->misdefined).text);
}
