#include "observe/finding.h"

#include <stdlib.h>

void finding_free(Finding *finding) {
    free(finding->command);
    story_free(&finding->story);
    schedule_free(&finding->schedule);
    *finding = (Finding){0};
}

Subject finding_subject(const Finding *finding, const Subject *subject) {
    Subject allowed = *subject;
    if (allowed.max_steps < finding->work)
        allowed.max_steps = finding->work;
    return allowed;
}

static json_t *story_to_json(const Story *story) {
    json_t *lines = json_array();
    ARRAY_EACH (line, &story->lines) {
        json_t *item =
            json_pack("{sI si sb sI}", "step", (json_int_t)line->step, "line", line->line.number,
                      "marked", line->marked, "skipped", (json_int_t)line->skipped);
        item = json_with_text(json_with_text(item, "process", line->process), "deed", line->deed);
        lines = json_with_item(lines, line->file ? json_with_text(item, "file", line->file) : item);
    }
    return lines;
}

json_t *json_with_story(json_t *object, const Story *story) {
    json_t *more = json_pack("{sI sI sI so}", "steps", (json_int_t)story->steps, "untold_steps",
                             (json_int_t)story->untold, "first_told", (json_int_t)story->first_told,
                             "story", story_to_json(story));
    object = json_with_text(object, "message", story->message);
    bool joined = json_object_update_new(object, more) == 0;
    if (joined && story->cycle_start)
        joined = json_object_set_new(object, "cycle_start",
                                     json_integer((json_int_t)story->cycle_start - 1)) == 0;
    if (joined)
        return object;
    json_decref(object);
    return NULL;
}

void json_read_story(JsonReader *reader, const json_t *object, Story *story) {
    story->message = json_read_bytes(reader, object, "message").bytes;
    story->steps = json_read_number(reader, object, "steps", INT64_MAX);
    story->first_told = json_read_number(reader, object, "first_told", INT64_MAX);
    story->untold = json_read_count(reader, object, "untold_steps", INT64_MAX, story->first_told);
    const json_t *lines = json_read(reader, object, "story", JSON_ARRAY);
    for (size_t i = 0; i < json_array_size(lines) && !reader->problem[0]; i++) {
        const json_t *item = json_read_item(reader, lines, "story", i);
        if (!ARRAY_PUSH(&story->lines, (StoryLine){0})) {
            json_complain(reader, "out of memory");
            return;
        }
        StoryLine *line = &story->lines.items[i];
        line->step = json_read_number(reader, item, "step", INT64_MAX);
        line->line.number = (int32_t)json_read_number(reader, item, "line", INT32_MAX);
        if (json_object_get(item, "file"))
            line->file = json_read_bytes(reader, item, "file").bytes;
        line->marked = json_read_flag(reader, item, "marked");
        line->skipped = json_read_count(reader, item, "skipped", INT64_MAX, 0);
        line->process = json_read_bytes(reader, item, "process").bytes;
        line->deed = json_read_bytes(reader, item, "deed").bytes;
    }
}
