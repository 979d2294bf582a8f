#include "cli/edited.h"

#include <stdlib.h>

#include "base/escape.h"
#include "cli/files.h"
#include "cli/source.h"
#include "runtime/unit_search.h"

/* ---- An edited program, with its units as they are now ---- */

typedef struct {
    UnitSearch search;
    const Recipe *saved;
} Fallback;

/* The user is told, since the edit may be in a file that was not found. */
static PealUnitFile find_or_fall_back(void *context, const char *unit, const char *user) {
    Fallback *fallback = context;
    PealUnitFile file = unit_search_find(&fallback->search, unit, user);
    const KeptUnit *kept = recipe_unit_in(fallback->saved, recipe_file_of(fallback->saved, unit));
    if (!fallback->search.is_missing || !kept)
        return file;
    fprintf(stderr, "peal: warning: using the schedule's copy of %s: %s\n",
            escaped(kept->file.name).text, escaped(file.trouble).text);
    return kept->file;
}

static Status compile_program(const ScheduleFile *file, const char *path, Treatment treatment,
                              PealProgram **program) {
    PealSurroundings *surroundings = &treatment.surroundings;
    Fallback fallback = {{surroundings->folders, .folder_count = surroundings->folder_count},
                         &file->recipe};
    surroundings->find_unit = find_or_fall_back;
    surroundings->context = &fallback;
    Status status = source_compile(path, treatment, program);
    unit_search_free(&fallback.search);
    return status;
}

/* ---- One edited unit, in the saved program ---- */

/* NULL if the path stands for the program. */
static const char *unit_named_by(const char *path, const ScheduleFile *file) {
    ARRAY_EACH (kept, &file->recipe.units)
        if (unit_goes_by(kept->unit, path) && !unit_goes_by(kept->unit, file->name.bytes))
            return kept->unit;
    return NULL;
}

static Status compile_with_unit(const ScheduleFile *file, const char *unit, const char *path,
                                Treatment treatment, PealProgram **program) {
    PealUnitFile edited = {.name = path};
    char *text = source_read(path, &edited.length);
    if (!text)
        return STATUS_USAGE;
    edited.text = text;
    Recipe units = {0};
    bool whole = true;
    ARRAY_EACH (kept, &file->recipe.units)
        whole &= recipe_keep(&units, kept->unit, kept->unit == unit ? edited : kept->file);
    treatment.surroundings.find_unit = recipe_surroundings(&units).find_unit;
    treatment.surroundings.context = &units;
    Status status = whole ? source_compile_text(file->name.bytes, file->source.bytes,
                                                file->source.length, treatment, program)
                          : complain_of_memory();
    recipe_free(&units);
    free(text);
    return status;
}

/* An error may be about one that is not on the command line. */
static void recall_definitions(const Recipe *saved) {
    fputs("peal: the schedule was saved with", stderr);
    ARRAY_EACH (definition, &saved->definitions)
        fprintf(stderr, " -D %s=%s", escaped(definition->name).text,
                escaped(definition->value).text);
    fputc('\n', stderr);
}

Status edited_compile(const ScheduleFile *file, const Settings *settings, PealProgram **program) {
    const Recipe *saved = &file->recipe, *given = &settings->given;
    Recipe both = {0};
    bool whole = recipe_define(&both, saved->definitions.items, saved->definitions.count) &&
                 recipe_define(&both, given->definitions.items, given->definitions.count);
    Treatment treatment = {file->subject.verifying ? FOR_VERIFYING : FOR_RUNNING,
                           file->subject.language, settings->surroundings};
    treatment.surroundings.definitions = both.definitions.items;
    treatment.surroundings.definition_count = both.definitions.count;
    const char *path = settings->source, *unit = unit_named_by(path, file);
    Status status = !whole ? complain_of_memory()
                    : unit ? compile_with_unit(file, unit, path, treatment, program)
                           : compile_program(file, path, treatment, program);
    if (status == STATUS_USAGE && saved->definitions.count)
        recall_definitions(saved);
    recipe_free(&both);
    return status;
}
