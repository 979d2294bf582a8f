#include "observe/schedule/revision.h"

#include <stdlib.h>

#include "observe/schedule/edit.h"

/* What has become of one of the old files. */
typedef struct {
    int32_t file;
    Edit *edit; /* NULL if it is gone */
} Fate;

struct Revision {
    int32_t file_count;
    Fate fates[];
};

Revision *revision_new(const PealProgram *before, const PealProgram *after) {
    int32_t count = before->bytecode->file_count;
    Revision *revision = calloc(1, sizeof *revision + (size_t)count * sizeof(Fate));
    if (!revision)
        return NULL;
    revision->file_count = count;
    for (int32_t file = 0; file < count; file++) {
        const KeptUnit *kept = recipe_unit_in(&before->recipe, file);
        Fate *fate = &revision->fates[file];
        fate->file = kept ? recipe_file_of(&after->recipe, kept->unit) : MAIN_FILE;
        if (fate->file == ABSENT)
            continue;
        fate->edit =
            edit_new(before->bytecode->files[file].text, after->bytecode->files[fate->file].text);
        if (!fate->edit) {
            revision_free(revision);
            return NULL;
        }
    }
    return revision;
}

void revision_free(Revision *revision) {
    for (int32_t file = 0; revision && file < revision->file_count; file++)
        edit_free(revision->fates[file].edit);
    free(revision);
}

/* A schedule may name a unit that its program does not use. */
static Fate fate_of(const Revision *revision, int32_t file) {
    return file < revision->file_count ? revision->fates[file] : (Fate){0};
}

void revision_follow(const Revision *revision, SourceLine *line, int32_t *column) {
    Fate fate = fate_of(revision, line->file);
    SourcePoint point =
        fate.edit ? edit_follow(fate.edit, (SourcePoint){line->number, *column}) : (SourcePoint){0};
    *line = (SourceLine){fate.edit ? fate.file : MAIN_FILE, point.line};
    *column = point.column;
}

bool revision_links_lines(const Revision *revision, SourceLine before, SourceLine after) {
    Fate fate = fate_of(revision, before.file);
    return fate.edit && fate.file == after.file &&
           edit_links_lines(fate.edit, before.number, after.number);
}
