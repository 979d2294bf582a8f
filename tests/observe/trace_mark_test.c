/* Marks, which only a caller of the library can set. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "observe/trace/trace.h"

enum { MIDDLE = 10000, UNMARKED = 20000 };

static const char long_run[] = "program P; var I; begin for I := 1 to 60000 do write(I) end.";

static json_t *written(Trace *trace) {
    char path[] = "trace_mark_XXXXXX.json";
    int descriptor = mkstemps(path, (int)strlen(".json"));
    assert_true(descriptor >= 0 && trace_write(trace, path));
    json_t *file = json_load_file(path, 0, NULL);
    unlink(path);
    close(descriptor);
    assert_non_null(file);
    return file;
}

static json_t *event_at(const json_t *file, const char *phase, json_int_t step) {
    const json_t *events = json_object_get(file, "traceEvents");
    for (size_t i = 0; i < json_array_size(events); i++) {
        json_t *event = json_array_get(events, i);
        if (strcmp(json_string_value(json_object_get(event, "ph")), phase) == 0 &&
            json_integer_value(json_object_get(event, "ts")) == step)
            return event;
    }
    return NULL;
}

static const char *note_at(const json_t *file, json_int_t step) {
    const json_t *details = json_object_get(event_at(file, "i", step), "args");
    const char *note = json_string_value(json_object_get(details, "note"));
    return note ? note : "";
}

static void a_mark_keeps_the_steps_around_it(void **state) {
    (void)state;
    PealProgram *program = peal_compile("p", long_run, strlen(long_run), &(PealLanguage){0});
    PealRun *run = peal_run_new(program, &(PealOptions){.seeded = true});
    Trace *trace = trace_new(run);
    trace_mark(trace, MIDDLE, "marked before");
    assert_int_equal(peal_run(run), PEAL_OK);
    trace_mark(trace, 3, "marked after");

    json_t *file = written(trace);
    assert_string_equal(note_at(file, MIDDLE), "marked before");
    assert_string_equal(note_at(file, 3), "marked after");
    assert_non_null(event_at(file, "X", MIDDLE - 100));
    assert_non_null(event_at(file, "X", MIDDLE + 100));
    assert_null(event_at(file, "X", UNMARKED));

    json_t *again = written(trace);
    assert_true(json_equal(file, again));

    json_decref(again);
    json_decref(file);
    peal_run_free(run);
    trace_free(trace);
    peal_program_free(program);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_mark_keeps_the_steps_around_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
