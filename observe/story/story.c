#include "observe/story/story.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "observe/ending.h"

enum { WIDEST_NAME = 28 };

static int widest_name(const Story *story) {
    size_t widest = 0;
    ARRAY_EACH (line, &story->lines)
        if (strlen(line->process) > widest && strlen(line->process) <= WIDEST_NAME)
            widest = strlen(line->process);
    return (int)widest;
}

static const char *name_unless(const char *runner, const StoryLine *line) {
    return strcmp(runner, line->process) == 0 ? "" : line->process;
}

void story_print(FILE *out, const Story *story) {
    int width = widest_name(story);
    const char *runner = "";
    bool before_cycle = story->cycle_start;
    ARRAY_EACH (line, &story->lines) {
        if (before_cycle && line->step + 1 >= story->cycle_start) {
            fputs("  and then, over and over:\n", out);
            before_cycle = false;
            runner = "";
        }
        if (line->skipped) {
            fprintf(out, "    %-*s  ...      %" PRIu64 " step%s\n", width,
                    escaped(name_unless(runner, line)).text, line->skipped, plural(line->skipped));
            runner = line->process;
        }
        fprintf(out, "  %c %-*s  line %-3" PRId32 " %s\n", line->marked ? '>' : ' ', width,
                escaped(name_unless(runner, line)).text, line->line, escaped(line->deed).text);
        runner = line->process;
    }
    if (before_cycle)
        fputs("  and then nothing that bears on it, for ever\n", out);
    if (story->untold)
        fputs("  Only the steps that matter most are told. --full tells all.\n", out);
}

void story_free(Story *story) {
    ARRAY_EACH (line, &story->lines) {
        free(line->process);
        free(line->deed);
    }
    free(story->lines.items);
    free(story->message);
    *story = (Story){0};
}
