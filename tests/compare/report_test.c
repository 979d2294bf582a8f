/* The three reports of a comparison whose times are made up. format_1.json is a promise to scripts:
 * keys may be added, and any other change needs a new format number. */
#include <stdlib.h>
#include <string.h>

#include "../unit.h"
#include "compare/printable.h"
#include "compare/words.h"

enum { RUNS = 5 };

static void invent_runs(Series *series, double milliseconds, double switches) {
    for (int run = 0; run < RUNS; run++) {
        assert_true(sample_add(&series->seconds, (milliseconds + run - 2) / 1000));
        for (int kind = 0; kind < COUNT_KINDS; kind++)
            assert_true(
                sample_add(&series->counts[kind], kind == COUNT_SWITCHES ? switches : kind));
    }
    series->blocked_seconds = milliseconds / 250;
}

static void invent_output(Entrant *entrant, uint64_t hash, const char *text) {
    entrant->has_output = true;
    entrant->engine = PEAL_ENGINE_NATIVE;
    entrant->output = (Transcript){.hash = hash, .unordered_hash = hash, .length = strlen(text)};
    memcpy(entrant->output.start, text, strlen(text));
}

static int invent(void **state) {
    static Comparison comparison;
    char *paths[] = {"a/monitor.cln", "a/server.cln", "a/b/wrong.cln"};
    assert_true(comparison_init(&comparison, paths, 3, (unsigned[]){1, 2}, 2));
    comparison.rounds_run = comparison.rounds_wanted = RUNS;
    comparison.cpus = 2;
    strcpy(comparison.processor, "Some CPU");
    invent_output(&comparison.entrants[0], 1, "total\n42\n");
    invent_output(&comparison.entrants[1], 1, "total\n42\n");
    invent_output(&comparison.entrants[2], 2, "total\n41\n");
    invent_runs(&comparison.series[0], 100, 1000);
    invent_runs(&comparison.series[1], 250, 4000000);
    invent_runs(&comparison.series[2], 101, 1000);
    invent_runs(&comparison.series[3], 50, 1000);
    invent_runs(&comparison.series[4], 40, 1000);
    comparison.series[5].failure = strdup("deadlock");
    *state = &comparison;
    return 0;
}

static int forget(void **state) {
    comparison_free(*state);
    return 0;
}

static void assert_writes(void (*write)(FILE *, const Comparison *), const Comparison *comparison,
                          const char *fixture) {
    char *written, *expected = NULL;
    size_t length, capacity = 0;
    FILE *out = open_memstream(&written, &length);
    write(out, comparison);
    fclose(out);
    FILE *in = fopen(fixture, "r");
    assert_non_null(in);
    assert_true(getdelim(&expected, &capacity, '\0', in) > 0);
    fclose(in);
    if (strcmp(written, expected) != 0) {
        fputs(written, stdout);
        fail_msg("that is not what %s has", fixture);
    }
    free(expected);
    free(written);
}

static void write_json(FILE *out, const Comparison *comparison) {
    assert_true(comparison_write_json(out, comparison));
}

TEST(the_json_keeps_its_format) {
    assert_writes(write_json, *state, "format_1.json");
}

TEST(the_table_gives_figures_and_verdicts) {
    assert_writes(comparison_print, *state, "table.txt");
}

TEST(the_chart_is_to_scale) {
    assert_writes(comparison_draw, *state, "chart.svg");
}

TEST(numbers_keep_three_digits) {
    assert_string_equal(words_time(0.0000123).text, "12.3 µs");
    assert_string_equal(words_time(0.0009996).text, "1.00 ms");
    assert_string_equal(words_time(0.09996).text, "100 ms");
    assert_string_equal(words_time(4321).text, "4321 s");
    assert_string_equal(words_number(0.00123).text, "0.0012");
    assert_string_equal(words_count(999).text, "999");
    assert_string_equal(words_count(999600).text, "1.00 M");
    assert_string_equal(words_count((double)UINT64_MAX).text, "18.4 E");
}

TEST(any_bytes_can_be_shown) {
    static const char bytes[] = "é\033\xff\xc3x\xef\xbf\xbf語";
    char *shown = printable_copy(bytes, sizeof bytes - 1);
    assert_string_equal(shown, "é\uFFFD\uFFFD\uFFFDx\uFFFD\uFFFD\uFFFD語");
    assert_int_equal(printable_width(shown), 10);
    free(shown);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_json_keeps_its_format),
        cmocka_unit_test(the_table_gives_figures_and_verdicts),
        cmocka_unit_test(the_chart_is_to_scale),
        cmocka_unit_test(numbers_keep_three_digits),
        cmocka_unit_test(any_bytes_can_be_shown),
    };
    return cmocka_run_group_tests(tests, invent, forget);
}
