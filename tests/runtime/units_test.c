/* Units and definitions, as a host gives them. */
#include <peal.h>
#include <stdlib.h>
#include <string.h>

#include "../unit.h"

enum { LONGEST_TEXT = 256 };

static bool take_output(void *output, const char *bytes, size_t length) {
    size_t used = strlen(output);
    snprintf((char *)output + used, LONGEST_TEXT - used, "%.*s", (int)length, bytes);
    return true;
}

static PealProgram *compile(const char *source, const PealSurroundings *surroundings) {
    PealProgram *program = peal_compile_with("p.cln", source, strlen(source), NULL, surroundings);
    assert_non_null(program);
    return program;
}

/* Frees the program. */
static void assert_runs(PealProgram *program, const char *output, const char *message) {
    char written[LONGEST_TEXT] = "";
    PealOptions options = {PEAL_ENGINE_INTERPRETER, .context = written, .write = take_output};
    PealRun *run = peal_run_new(program, &options);
    assert_non_null(run);
    assert_int_equal(peal_run(run), *message ? PEAL_RUN_TIME_ERROR : PEAL_OK);
    assert_string_equal(written, output);
    assert_non_null(strstr(peal_run_message(run), message));
    peal_run_free(run);
    peal_program_free(program);
}

/* It gives every unit from the same buffers, and notes what it was asked. */
typedef struct {
    char name[LONGEST_TEXT], text[LONGEST_TEXT], asked[LONGEST_TEXT];
} Shelf;

static PealUnitFile find_on_shelf(void *context, const char *unit, const char *user) {
    static const char *const units[][2] = {
        {"base", "unit Base;\nfunction Share(N); begin Share := 12 / N end; end."},
        {"left", "unit Left; uses Base; end."},
        {"right", "unit Right; uses BASE; end."},
        {"wrong", "unit Wrong;\n\nconst A = B; end."},
    };
    Shelf *shelf = context;
    size_t used = strlen(shelf->asked);
    snprintf(shelf->asked + used, LONGEST_TEXT - used, "%s<%s ", unit, user);
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (strcmp(units[i][0], unit) != 0)
            continue;
        snprintf(shelf->name, LONGEST_TEXT, "shelf:%s", unit);
        snprintf(shelf->text, LONGEST_TEXT, "%s and more", units[i][1]);
        return (PealUnitFile){shelf->name, shelf->text, .length = strlen(units[i][1])};
    }
    return (PealUnitFile){.trouble = "not on the shelf"};
}

TEST(a_finder_is_asked_once_for_each_unit_and_nothing_of_it_is_kept) {
    Shelf shelf = {.asked = ""};
    PealProgram *program =
        compile("program P; uses Left, Right; begin write(Share(4)); write(Share(0)) end.",
                &(PealSurroundings){.find_unit = find_on_shelf, .context = &shelf});
    assert_string_equal(shelf.asked, "left<p.cln base<shelf:left right<p.cln ");
    memset(&shelf, 0, sizeof shelf);
    assert_runs(program, "3", "shelf:base:2: run-time error: division by zero");
}

TEST(a_diagnostic_has_its_file) {
    PealSurroundings surroundings = {.find_unit = find_on_shelf, .context = &(Shelf){.asked = ""}};
    PealProgram *program = compile("program P; uses Wrong; begin end.", &surroundings);
    assert_int_equal(peal_diagnostic_count(program), 1);
    assert_string_equal(peal_diagnostic_file(program, 0), "shelf:wrong");
    assert_int_equal(peal_diagnostic(program, 0).line, 3);
    peal_program_free(program);

    program = compile("program P; uses Strings; begin end.", &surroundings);
    assert_string_equal(peal_diagnostic_file(program, 0), "p.cln");
    assert_string_equal(peal_diagnostic(program, 0).hint, "not on the shelf");
    peal_program_free(program);
}

TEST(files_are_searched_only_on_request) {
    const char *source =
        "program P; uses Strings; const Word = 'ab'; begin write(UpperCase(Word)) end.";
    PealProgram *program = peal_compile("p.cln", source, strlen(source), NULL);
    assert_false(peal_program_is_valid(program));
    peal_program_free(program);

    PealSurroundings surroundings = {.definitions = &(PealDefinition){"Word", "peal"},
                                     .definition_count = 1,
                                     .search_files = true};
    assert_runs(compile(source, &surroundings), "PEAL", "");
}

TEST(folders_are_searched_for_what_the_finder_lacks) {
    PealSurroundings surroundings = {.find_unit = find_on_shelf,
                                     .context = &(Shelf){.asked = ""},
                                     .search_files = true,
                                     .folders = (const char *[]){"nowhere", UNITS_FOLDER},
                                     .folder_count = 2};
    assert_runs(compile("program P; uses Base, Answers; begin write(Share(Answer / 7)) end.",
                        &surroundings),
                "2", "");
}

TEST(a_definition_that_does_not_fit_is_no_diagnostic) {
    const char *source = "program P; const N = 1; begin write(N) end.";
    PealDefinition definitions[] = {{"N", "2"}, {"n", "3"}, {"Missing", "4"}};
    PealSurroundings surroundings = {definitions, .definition_count = 2};
    PealProgram *program = compile(source, &surroundings);
    assert_null(peal_definition_error(program));
    assert_runs(program, "3", "");

    surroundings.definition_count = 3;
    program = compile(source, &surroundings);
    assert_false(peal_program_is_valid(program));
    assert_int_equal(peal_diagnostic_count(program), 0);
    assert_non_null(strstr(peal_definition_error(program), "Missing"));
    peal_program_free(program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_finder_is_asked_once_for_each_unit_and_nothing_of_it_is_kept),
        cmocka_unit_test(a_diagnostic_has_its_file),
        cmocka_unit_test(files_are_searched_only_on_request),
        cmocka_unit_test(folders_are_searched_for_what_the_finder_lacks),
        cmocka_unit_test(a_definition_that_does_not_fit_is_no_diagnostic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
