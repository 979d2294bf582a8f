#include "observe/schedule/schedule_file.h"

#include <stdlib.h>
#include <string.h>

/* An older Peal would pass over units and definitions, and replay some other program. So a file
 * that has either has this format, and any other keeps the first. */
enum { FORMAT_WITH_RECIPE = 2 };

static json_t *turn_to_json(const Turn *turn, const Recipe *recipe) {
    json_int_t process = turn->process;
    json_int_t steps = turn->steps;
    if (turn->times_out)
        return json_pack("{sI sI sb}", "process", process, "steps", steps, "times_out", true);
    if (!turn->line.number)
        return json_pack("{sI sI}", "process", process, "steps", steps);
    const KeptUnit *kept = recipe_unit_in(recipe, turn->line.file);
    return json_pack("{sI sI ss* si si sI}", "process", process, "steps", steps, "unit",
                     kept ? kept->unit : NULL, "line", turn->line.number, "column", turn->column,
                     "passes", (json_int_t)turn->passes);
}

static json_t *turns_to_json(const Schedule *schedule, const Recipe *recipe) {
    json_t *turns = json_array();
    ARRAY_EACH (turn, &schedule->turns)
        turns = json_with_item(turns, turn_to_json(turn, recipe));
    return turns;
}

static json_t *choices_to_json(const Schedule *schedule) {
    json_t *choices = json_array();
    ARRAY_EACH (choice, &schedule->choices)
        choices =
            json_with_item(choices, json_pack("{sI sI}", "process", (json_int_t)choice->process,
                                              "value", (json_int_t)choice->value));
    return choices;
}

static json_t *flags_to_json(const Subject *subject) {
    const PealLanguage *language = &subject->language;
    /* clang-format off */
    return json_pack("{sb ss ss ss sb sb sI sI sI}",
        "std_1984", language->std_1984,
        "signal", signal_words[language->signal],
        "nested", nested_words[language->nested],
        "nested_backup", backup_words[language->backup],
        "allow_races", subject->allow_races,
        "verifying", subject->verifying,
        "max_steps", (json_int_t)subject->max_steps,
        "max_processes", (json_int_t)subject->max_processes,
        "max_memory", (json_int_t)subject->max_memory);
    /* clang-format on */
}

static json_t *units_to_json(const Recipe *recipe) {
    json_t *units = json_array();
    ARRAY_EACH (kept, &recipe->units) {
        json_t *item =
            json_with_text(json_pack("{ss}", "unit", kept->unit), "file", kept->file.name);
        units = json_with_item(units, json_with_text(item, "source", kept->file.text));
    }
    return units;
}

static json_t *with_recipe(json_t *root, const Recipe *recipe) {
    if (recipe_is_empty(recipe) ||
        json_object_update_new(root, json_pack("{si so so}", "format", FORMAT_WITH_RECIPE,
                                               "definitions", json_definitions(recipe), "units",
                                               units_to_json(recipe))) == 0)
        return root;
    json_decref(root);
    return NULL;
}

bool schedule_file_write(const char *path, const Subject *subject, const Schedule *schedule,
                         HazardKind kind, uint64_t hazard) {
    const Program *bytecode = subject->program->bytecode;
    const Recipe *recipe = &subject->program->recipe;
    FILE *out = fopen(path, "we");
    if (!out)
        return false;
    json_t *root =
        json_pack("{si s{ss so} so so so sI sb}", "format", JSON_FORMAT, "hazard", "kind",
                  hazard_words[kind], "id", json_hash(hazard), "flags", flags_to_json(subject),
                  "turns", turns_to_json(schedule, recipe), "choices", choices_to_json(schedule),
                  "cycle", (json_int_t)schedule->cycle, "to_end", schedule->to_end);
    root = json_with_text(root, "file", bytecode->file_name);
    root = json_with_text(root, "source", bytecode->source);
    root = json_with_bytes(root, "input", subject->input.bytes, subject->input.length);
    bool written = json_write(out, with_recipe(root, recipe));
    return fclose(out) == 0 && written;
}

static const json_t *enter(JsonReader *reader, const json_t *root, const char *key) {
    reader->path[0] = '\0';
    const json_t *object = json_read(reader, root, key, JSON_OBJECT);
    snprintf(reader->path, sizeof reader->path, "%s.", key);
    return object;
}

static bool read_optional_flag(JsonReader *reader, const json_t *object, const char *key) {
    return json_object_get(object, key) && json_read_flag(reader, object, key);
}

static void read_flags(JsonReader *reader, const json_t *flags, Subject *subject) {
    PealLanguage *language = &subject->language;
    language->std_1984 = json_read_flag(reader, flags, "std_1984");
    language->signal = json_read_word(reader, flags, "signal", signal_words);
    language->nested = json_read_word(reader, flags, "nested", nested_words);
    language->backup = json_read_word(reader, flags, "nested_backup", backup_words);
    subject->allow_races = json_read_flag(reader, flags, "allow_races");
    subject->verifying = read_optional_flag(reader, flags, "verifying");
    subject->max_steps = json_read_number(reader, flags, "max_steps", INT64_MAX);
    subject->max_processes = (int64_t)json_read_number(reader, flags, "max_processes", INT32_MAX);
    subject->max_memory = (int64_t)json_read_number(reader, flags, "max_memory", INT64_MAX);
}

static void read_definitions(JsonReader *reader, const json_t *list, Recipe *recipe) {
    for (size_t i = 0; i < json_array_size(list) && !reader->problem[0]; i++) {
        const json_t *item = json_read_item(reader, list, "definitions", i);
        Text name = json_read_bytes(reader, item, "name");
        Text value = json_read_bytes(reader, item, "value");
        if (value.bytes && !recipe_define(recipe, &(PealDefinition){name.bytes, value.bytes}, 1))
            json_complain(reader, "out of memory");
        free(name.bytes);
        free(value.bytes);
    }
}

static void read_units(JsonReader *reader, const json_t *list, Recipe *recipe) {
    for (size_t i = 0; i < json_array_size(list) && !reader->problem[0]; i++) {
        const json_t *item = json_read_item(reader, list, "units", i);
        const char *unit = json_string_value(json_read(reader, item, "unit", JSON_STRING));
        Text name = json_read_bytes(reader, item, "file");
        Text source = json_read_bytes(reader, item, "source");
        PealUnitFile file = {name.bytes, source.bytes, .length = source.length};
        if (source.bytes && !recipe_keep(recipe, unit, file))
            json_complain(reader, "out of memory");
        free(name.bytes);
        free(source.bytes);
    }
}

static void read_recipe(JsonReader *reader, const json_t *root, Recipe *recipe) {
    if (json_integer_value(json_object_get(root, "format")) < FORMAT_WITH_RECIPE)
        return;
    const json_t *definitions = json_read(reader, root, "definitions", JSON_ARRAY);
    const json_t *units = json_read(reader, root, "units", JSON_ARRAY);
    read_definitions(reader, definitions, recipe);
    read_units(reader, units, recipe);
}

static int32_t read_file_of_turn(JsonReader *reader, const json_t *turn, const Recipe *recipe) {
    if (!json_object_get(turn, "unit"))
        return MAIN_FILE;
    const char *unit = json_string_value(json_read(reader, turn, "unit", JSON_STRING));
    int32_t file = unit ? recipe_file_of(recipe, unit) : ABSENT;
    if (file == ABSENT)
        json_complain(reader, "%sunit must be one of the units", reader->path);
    return file;
}

static void read_turns(JsonReader *reader, const json_t *turns, ScheduleFile *file) {
    for (size_t i = 0; i < json_array_size(turns) && !reader->problem[0]; i++) {
        const json_t *item = json_read_item(reader, turns, "turns", i);
        Turn turn = {.process = (uint32_t)json_read_number(reader, item, "process", UINT32_MAX)};
        turn.steps = (uint32_t)json_read_number(reader, item, "steps", UINT32_MAX);
        turn.times_out = read_optional_flag(reader, item, "times_out");
        if (json_object_get(item, "line")) {
            turn.line.file = read_file_of_turn(reader, item, &file->recipe);
            turn.line.number = (int32_t)json_read_number(reader, item, "line", INT32_MAX);
            turn.column = (int32_t)json_read_number(reader, item, "column", INT32_MAX);
            turn.passes = (uint32_t)json_read_number(reader, item, "passes", UINT32_MAX);
        }
        if (!ARRAY_PUSH(&file->schedule.turns, turn))
            json_complain(reader, "out of memory");
    }
}

static void read_choices(JsonReader *reader, const json_t *choices, Schedule *schedule) {
    for (size_t i = 0; i < json_array_size(choices) && !reader->problem[0]; i++) {
        const json_t *item = json_read_item(reader, choices, "choices", i);
        Choice choice = {.process =
                             (uint32_t)json_read_number(reader, item, "process", UINT32_MAX)};
        choice.value = (uint32_t)json_read_number(reader, item, "value", UINT32_MAX);
        if (!ARRAY_PUSH(&schedule->choices, choice))
            json_complain(reader, "out of memory");
    }
}

/* Only the verifier writes time-outs and cycles. */
static void read_cycle(JsonReader *reader, const json_t *root, ScheduleFile *file) {
    Schedule *schedule = &file->schedule;
    reader->path[0] = '\0';
    if (json_object_get(root, "cycle"))
        schedule->cycle = json_read_number(reader, root, "cycle", schedule->turns.count);
    schedule->to_end = read_optional_flag(reader, root, "to_end");
    schedule->cycle_kind = file->kind;
    if (schedule->cycle && (file->kind < HAZARD_DEADLOCK || file->kind > HAZARD_LIVELOCK))
        json_complain(reader, "a cycle cannot show a hazard of kind %s", hazard_words[file->kind]);
}

bool schedule_file_read(ScheduleFile *file, FILE *in, JsonReader *reader) {
    json_t *root = json_read_root(reader, in, 0, FORMAT_WITH_RECIPE, "turns", "a schedule file");
    const json_t *turns = json_read(reader, root, "turns", JSON_ARRAY);
    const json_t *choices = json_read(reader, root, "choices", JSON_ARRAY);
    file->name = json_read_bytes(reader, root, "file");
    file->source = json_read_bytes(reader, root, "source");
    file->subject.input = json_read_bytes(reader, root, "input");
    read_recipe(reader, root, &file->recipe);
    const json_t *hazard = enter(reader, root, "hazard");
    file->kind = json_read_word(reader, hazard, "kind", hazard_words);
    file->hazard = json_read_hash(reader, hazard, "id");
    read_flags(reader, enter(reader, root, "flags"), &file->subject);
    read_turns(reader, turns, file);
    read_choices(reader, choices, &file->schedule);
    read_cycle(reader, root, file);
    json_decref(root);
    return !reader->problem[0];
}

void schedule_file_free(ScheduleFile *file) {
    free(file->name.bytes);
    free(file->source.bytes);
    free(file->subject.input.bytes);
    recipe_free(&file->recipe);
    schedule_free(&file->schedule);
}

PealProgram *schedule_file_compile(const ScheduleFile *file) {
    const Subject *subject = &file->subject;
    PealSurroundings saved = recipe_surroundings(&file->recipe);
    return program_compile(file->name.bytes, file->source.bytes, file->source.length,
                           &subject->language, &saved,
                           subject->verifying ? FOR_VERIFYING : FOR_RUNNING);
}
