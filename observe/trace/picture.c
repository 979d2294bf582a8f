#include "observe/trace/picture.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_CHARACTER = 4 };

const char *record_word(RecordKind kind) {
#define X(name, word) word,
    static const char *const words[] = {RECORD_KINDS(X)};
#undef X
    return words[kind];
}

/* The length of the character at `text`, or 0 if it is not one in Jansson's judgement. */
static size_t character_length(const char *text) {
    for (size_t length = 1; length <= LONGEST_CHARACTER && text[length - 1]; length++) {
        json_t *character = json_stringn(text, length);
        if (character) {
            json_decref(character);
            return length;
        }
    }
    return 0;
}

json_t *picture_text(const char *text) {
    static const char replacement[] = "\xEF\xBF\xBD";
    json_t *string = json_string(text);
    char *mended = string ? NULL : malloc(strlen(text) * strlen(replacement) + 1);
    if (!mended)
        return string;
    char *end = mended;
    while (*text) {
        size_t length = character_length(text);
        end = length ? mempcpy(end, text, length) : stpcpy(end, replacement);
        text += length ? length : 1;
    }
    string = json_stringn(mended, (size_t)(end - mended));
    free(mended);
    return string;
}

/* The message may have been made for a terminal. */
static json_t *without_colour(const char *message) {
    char *plain = malloc(strlen(message) + 1), *end = plain;
    if (!plain)
        return NULL;
    while (*message) {
        size_t digits = strncmp(message, "\033[", 2) == 0 ? strspn(message + 2, "0123456789;") : 0;
        if (digits && message[2 + digits] == 'm')
            message += 2 + digits + 1;
        else
            *end++ = *message++;
    }
    *end = '\0';
    json_t *string = picture_text(plain);
    free(plain);
    return string;
}

static bool add_mark(json_t *marks, uint64_t step, json_t *note) {
    json_t *mark = json_pack("{sI so}", "step", (json_int_t)step, "note", note);
    return json_array_append_new(marks, mark) == 0;
}

json_t *picture_marks(const Picture *picture) {
    const Run *run = picture->run;
    const char *message = peal_run_message(run);
    json_t *marks = json_array();
    bool whole = true;
    for (size_t i = 0; i < picture->log->mark_count; i++) {
        const Mark *mark = &picture->log->marks[i];
        whole &= add_mark(marks, mark->step < run->steps ? mark->step : run->steps,
                          without_colour(mark->note));
    }
    if (*message)
        whole &= add_mark(marks, picture->faulted ? picture->fault_step : run->steps,
                          without_colour(message));
    if (whole)
        return marks;
    json_decref(marks);
    return NULL;
}

static void list_lane(Picture *picture, Lane *lane) {
    if (lane && !lane->listed) {
        lane->listed = true;
        picture->lanes[picture->lane_count++] = lane;
    }
}

static int by_number(const void *left, const void *right) {
    uint64_t a = (*(Lane *const *)left)->number, b = (*(Lane *const *)right)->number;
    return (a > b) - (a < b);
}

static bool list_lanes(Picture *picture) {
    size_t length = log_length(picture->log);
    picture->lane_count = 0;
    picture->lanes = calloc(2 * length + 1, sizeof(Lane *));
    if (!picture->lanes)
        return false;
    for (size_t i = 0; i < length; i++) {
        list_lane(picture, log_at(picture->log, i)->lane);
        list_lane(picture, log_at(picture->log, i)->other);
    }
    for (size_t i = 0; i < picture->lane_count; i++)
        picture->lanes[i]->listed = false;
    qsort(picture->lanes, picture->lane_count, sizeof(Lane *), by_number);
    return true;
}

/* Returns an error number, or 0. */
static int write_file(const Picture *picture, const char *path) {
    const char *extension = strrchr(path, '.');
    bool is_json = extension && strcasecmp(extension, ".json") == 0;
    FILE *out = fopen(path, "we");
    if (!out)
        return errno;
    bool whole = (is_json ? chrome_write : page_write)(picture, out);
    int error = ferror(out) ? errno : whole ? 0 : ENOMEM;
    return fclose(out) != 0 && !error ? errno : error;
}

bool picture_write(Picture *picture, const char *path) {
    int error = !picture->log->failed && list_lanes(picture) ? write_file(picture, path) : ENOMEM;
    free(picture->lanes);
    errno = error;
    return !error;
}
