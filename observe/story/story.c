#include "observe/story/story.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "observe/ending.h"

enum { WIDEST_NAME = 28, NARROWEST_PLACE = sizeof "line 100" - 1 };

static int widest_name(const Story *story) {
    size_t widest = 0;
    ARRAY_EACH (line, &story->lines)
        if (strlen(line->process) > widest && strlen(line->process) <= WIDEST_NAME)
            widest = strlen(line->process);
    return (int)widest;
}

/* "line 12", or in a unit "queues.cln:12". No two units have files of one name. */
static Escaped place_of(const StoryLine *line) {
    char place[NAME_MAX + sizeof ":2147483647"];
    snprintf(place, sizeof place, line->file ? "%s:%" PRId32 : "%s %" PRId32,
             line->file ? basename(line->file) : "line", line->line.number);
    return escaped(place);
}

static int widest_place(const Story *story) {
    size_t widest = NARROWEST_PLACE;
    ARRAY_EACH (line, &story->lines) {
        size_t width = line->file ? strlen(place_of(line).text) : 0;
        widest = width > widest ? width : widest;
    }
    return (int)widest;
}

/* Returns what goes in the column of names. One that is too wide gets a line of its own. */
static const char *introduce(FILE *out, const char *runner, const StoryLine *line) {
    if (strcmp(runner, line->process) == 0)
        return "";
    if (strlen(line->process) <= WIDEST_NAME)
        return line->process;
    fprintf(out, "    %s\n", escaped(line->process).text);
    return "";
}

void story_print(FILE *out, const Story *story) {
    int width = widest_name(story), place_width = widest_place(story);
    const char *runner = "";
    bool before_cycle = story->cycle_start;
    ARRAY_EACH (line, &story->lines) {
        if (before_cycle && line->step + 1 >= story->cycle_start) {
            fputs("  and then, over and over:\n", out);
            before_cycle = false;
            runner = "";
        }
        const char *name = introduce(out, runner, line);
        if (line->skipped) {
            fprintf(out, "    %-*s  %-*s %" PRIu64 " step%s\n", width, escaped(name).text,
                    place_width, "...", line->skipped, plural(line->skipped));
            name = "";
        }
        fprintf(out, "  %c %-*s  %-*s %s\n", line->marked ? '>' : ' ', width, escaped(name).text,
                place_width, place_of(line).text, escaped(line->deed).text);
        runner = line->process;
    }
    if (before_cycle)
        fputs("  and then nothing that bears on it, for ever\n", out);
    if (story->untold)
        fputs("  Only the steps that matter most are told. --full tells all.\n", out);
}

void story_line_free(StoryLine *line) {
    free(line->file);
    free(line->process);
    free(line->deed);
}

void story_free(Story *story) {
    ARRAY_EACH (line, &story->lines)
        story_line_free(line);
    free(story->lines.items);
    free(story->message);
    *story = (Story){0};
}
