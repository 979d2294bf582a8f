#include "runtime/unit_search.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/loader.h"
#include "front/common/limits.h"

#define ENDING ".cln"

/* The seeking of one unit. It ends at the first file of its name, even if that cannot be used:
 * to go on would be to take another in silence. */
typedef struct {
    UnitSearch *search;
    const char *unit, *user;
    FILE *trouble;
    size_t length;
} Quest;

bool unit_goes_by(const char *unit, const char *path) {
    const char *name = basename(path);
    return strncasecmp(name, unit, strlen(unit)) == 0 &&
           strcasecmp(name + strlen(unit), ENDING) == 0;
}

/* ---- Reading ---- */

static bool read_bytes(Quest *quest, size_t size) {
    UnitSearch *search = quest->search;
    FILE *in = fopen(search->path, "re");
    if (!in)
        return false;
    search->text = malloc(size + 1);
    quest->length = search->text ? fread(search->text, 1, size, in) : 0;
    int error = !search->text || ferror(in) ? errno : 0;
    fclose(in);
    errno = error;
    return !error;
}

/* Nothing but a regular file is opened, since a pipe could keep the compiler waiting for ever. */
static bool read_unit(Quest *quest) {
    const char *path = quest->search->path;
    FileFacts facts = file_facts(path);
    if (facts.kind == FILE_REGULAR && facts.bytes > MAX_SOURCE_BYTES) {
        fprintf(quest->trouble, "%s is too large: the limit is %d MiB", path,
                MAX_SOURCE_BYTES >> 20);
        return false;
    }
    if (facts.kind == FILE_REGULAR && read_bytes(quest, (size_t)facts.bytes))
        return true;
    const char *why = facts.kind == FILE_FOLDER  ? "it is a folder (a directory), not a file"
                      : facts.kind == FILE_OTHER ? "it is a pipe, a socket or a device, not a file"
                      : errno == ENOENT          ? "it is a link to nothing"
                                                 : strerror(errno);
    fprintf(quest->trouble, "cannot read %s: %s", path, why);
    return false;
}

/* ---- One folder, where "" is the current one ---- */

typedef struct {
    const char *unit;
    size_t count;
    char names[2][NAME_MAX + 1];
} Namesakes;

static void note_namesake(void *context, const char *name, FileFacts facts) {
    (void)facts;
    Namesakes *found = context;
    if (unit_goes_by(found->unit, name) && found->count < 2)
        snprintf(found->names[found->count++], sizeof *found->names, "%s", name);
}

static bool spell_path(char path[PATH_MAX], const char *folder, const char *name,
                       const char *ending) {
    const char *slash = *folder && folder[strlen(folder) - 1] != '/' ? "/" : "";
    return snprintf(path, PATH_MAX, "%s%s%s%s", folder, slash, name, ending) < PATH_MAX;
}

static bool is_absent(const char *path) {
    return file_facts(path).kind == FILE_MISSING &&
           (errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG);
}

typedef enum { ABSENT_HERE, READ, UNUSABLE } Find;

/* A program may have the name of a unit that it uses, so its own file does not count. */
static Find look_in(Quest *quest, const char *folder) {
    char *path = quest->search->path;
    if (!spell_path(path, folder, quest->unit, ENDING))
        return ABSENT_HERE;
    if (is_absent(path)) {
        Namesakes found = {.unit = quest->unit};
        folder_each(*folder ? folder : ".", note_namesake, &found);
        if (!found.count || !spell_path(path, folder, found.names[0], ""))
            return ABSENT_HERE;
        if (found.count > 1) {
            fprintf(quest->trouble,
                    "it could be %s or %s beside that: name the right one %s" ENDING, path,
                    found.names[1], quest->unit);
            return UNUSABLE;
        }
    }
    if (file_is_same(path, quest->user))
        return ABSENT_HERE;
    return read_unit(quest) ? READ : UNUSABLE;
}

/* ---- All of them ---- */

static void cut_to_folder(char *path) {
    *basename(path) = '\0';
}

/* By the way from this code's own file, so that an installed tree can be moved. */
static bool find_library(char library[PATH_MAX]) {
    static const char *const ways[] = {PEAL_WAYS_TO_LIBRARY};
    char home[PATH_MAX], path[PATH_MAX];
    if (!loader_own_file(home))
        return false;
    cut_to_folder(home);
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        if (path_join(path, home, ways[i]) && file_resolve(library, path))
            return true;
    return false;
}

static void tell_where_sought(const Quest *quest, const char *beside, const char *library) {
    const UnitSearch *search = quest->search;
    FILE *out = quest->trouble;
    fprintf(out, "there is no %s" ENDING " in %s", quest->unit,
            *beside ? beside : "the current folder");
    for (size_t i = 0; i < search->folder_count; i++)
        fprintf(out,
                file_facts(search->folders[i]).kind == FILE_FOLDER ? ", %s"
                                                                   : ", %s (no such folder)",
                search->folders[i]);
    fprintf(out, " or Peal's library (%s); -I adds a folder", library ? library : "not installed");
}

static Find look_everywhere(Quest *quest) {
    UnitSearch *search = quest->search;
    char beside[PATH_MAX], library[PATH_MAX];
    snprintf(beside, sizeof beside, "%s", quest->user);
    cut_to_folder(beside);
    Find find = look_in(quest, beside);
    for (size_t i = 0; find == ABSENT_HERE && i < search->folder_count; i++)
        find = look_in(quest, search->folders[i]);
    bool has_library = find == ABSENT_HERE && find_library(library);
    if (has_library)
        find = look_in(quest, library);
    if (find == ABSENT_HERE)
        tell_where_sought(quest, beside, has_library ? library : NULL);
    return find;
}

PealUnitFile unit_search_find(UnitSearch *search, const char *unit, const char *user) {
    size_t trouble_length;
    unit_search_free(search);
    Quest quest = {search, unit, user,
                   .trouble = open_memstream(&search->trouble, &trouble_length)};
    Find find = quest.trouble ? look_everywhere(&quest) : UNUSABLE;
    bool is_told = quest.trouble && fclose(quest.trouble) == 0;
    search->is_missing = find == ABSENT_HERE;
    if (find == READ)
        return (PealUnitFile){search->path, search->text, .length = quest.length};
    return (PealUnitFile){.trouble = is_told ? search->trouble : strerror(ENOMEM)};
}

void unit_search_free(UnitSearch *search) {
    free(search->text);
    free(search->trouble);
    search->text = search->trouble = NULL;
}
