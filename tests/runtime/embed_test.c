/* The library, as a host uses it. */
#include <dirent.h>
#include <malloc.h>
#include <peal.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../unit.h"

/* A sanitizer finds leaks by itself, in far fewer runs. */
#ifdef SANITIZED
enum { IS_SANITIZED = true, RUNS_IN_A_ROW = 200 };
#else
enum { IS_SANITIZED = false, RUNS_IN_A_ROW = 10000 };
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* One run, and all that the host learns of it. */
typedef struct {
    PealRun *run;
    const char *input; /* or NULL, for input that never comes */
    char output[64], log[256];
    bool refuses_output;
    pthread_barrier_t *meeting; /* to be reached before the input is given */
    sem_t called_back;
    pthread_t thread;
    PealResult result;
} Guest;

static void append(char *text, size_t capacity, const char *bytes, size_t length) {
    size_t used = strlen(text);
    snprintf(text + used, capacity - used, "%.*s", (int)length, bytes);
}

static bool take_output(void *context, const char *bytes, size_t length) {
    Guest *guest = context;
    append(guest->output, sizeof guest->output, bytes, length);
    sem_post(&guest->called_back);
    return !guest->refuses_output;
}

static void take_log(void *context, const char *text, size_t length) {
    Guest *guest = context;
    append(guest->log, sizeof guest->log, text, length);
}

static size_t give_input(void *context, char *buffer, size_t capacity, int abandon) {
    Guest *guest = context;
    if (guest->meeting)
        pthread_barrier_wait(guest->meeting);
    guest->meeting = NULL;
    if (!guest->input) {
        sem_post(&guest->called_back);
        poll(&(struct pollfd){abandon, POLLIN, 0}, 1, -1);
        return 0;
    }
    size_t length = strnlen(guest->input, capacity);
    memcpy(buffer, guest->input, length);
    guest->input += length;
    return length;
}

static PealProgram *compile(const char *source) {
    PealProgram *program = peal_compile("guest.cln", source, strlen(source), NULL);
    assert_true(peal_program_is_valid(program));
    return program;
}

static void invite(Guest *guest, const PealProgram *program, PealOptions options) {
    options.context = guest;
    options.write = take_output;
    options.read = give_input;
    options.log = take_log;
    sem_init(&guest->called_back, 0, 0);
    guest->run = peal_run_new(program, &options);
    assert_non_null(guest->run);
}

static void dismiss(Guest *guest) {
    peal_run_free(guest->run);
    sem_destroy(&guest->called_back);
}

static void *run_guest(void *argument) {
    Guest *guest = argument;
    guest->result = peal_run(guest->run);
    return NULL;
}

static void start(Guest *guest) {
    assert_int_equal(pthread_create(&guest->thread, NULL, run_guest, guest), 0);
}

static void finish(Guest *guest, PealResult result, const char *output) {
    pthread_join(guest->thread, NULL);
    assert_int_equal(guest->result, result);
    assert_string_equal(guest->output, output);
    dismiss(guest);
}

static const PealOptions modes[] = {
    {.workers = 1}, {.workers = 3, .engine = PEAL_ENGINE_INTERPRETER}, {.seeded = true, .seed = 7}};

/* Reads N, and has four processes add it 100 times each. Fails if N is 0, and hangs if it is 1. */
static const char adder[] =
    "program Adder; var N, I, Never;"
    "monitor M; var *Sum; procedure *Add(X); begin Sum := Sum + X end; begin end;"
    "procedure P; var K; begin for K := 1 to 100 do M.Add(N * N / N); if N = 1 then wait(Never) "
    "end;"
    "begin Never := 0; read(N); cobegin for I := 1 to 4 do P coend; write(M.Sum) end.";

TEST(diagnostics_are_data) {
    char source[] =
        "program P; var Total;\nbegin (*é*) Totl := 1 end. and what lies past the length";
    PealProgram *program = peal_compile("p.cln", source, (size_t)(strstr(source, " and") - source),
                                        &(PealLanguage){0});
    memset(source, 0, sizeof source);
    assert_false(peal_program_is_valid(program));
    assert_int_equal(peal_diagnostic_count(program), 1);
    PealDiagnostic error = peal_diagnostic(program, 0);
    assert_true(error.is_error);
    assert_int_equal(error.line, 2);
    assert_int_equal(error.column, 13);
    assert_string_equal(error.message, "'Totl' is undeclared");
    assert_string_equal(error.hint, "did you mean 'Total'?");
    assert_null(peal_run_new(program, &(PealOptions){0}));
    peal_program_free(program);
}

TEST(a_program_with_a_warning_runs_without_callbacks) {
    PealProgram *program = compile("program P; var X, Y; begin write(X); stackdump; read(Y) end.");
    assert_false(peal_diagnostic(program, 0).is_error);
    PealRun *run = peal_run_new(program, &(PealOptions){0});
    assert_int_equal(peal_run(run), PEAL_RUN_TIME_ERROR);
    assert_string_equal(peal_run_phrase(run), "no more data");
    peal_run_free(run);
    peal_program_free(program);
}

TEST(results_messages_and_statistics) {
    static const struct {
        const char *input, *output, *phrase;
        PealResult result;
    } cases[] = {{"5", "2000", "ok", PEAL_OK},
                 {"0", "", "division by zero", PEAL_RUN_TIME_ERROR},
                 {"1", "", "deadlock", PEAL_DEADLOCK}};
    PealProgram *program = compile(adder);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Guest guest = {.input = cases[i].input};
        invite(&guest, program, (PealOptions){.workers = 2});
        assert_int_equal(peal_run(guest.run), cases[i].result);
        assert_string_equal(guest.output, cases[i].output);
        assert_string_equal(peal_run_phrase(guest.run), cases[i].phrase);
        assert_int_equal(strstr(peal_run_message(guest.run), "guest.cln:1") != NULL,
                         cases[i].result != PEAL_OK);
        assert_int_equal(peal_run_statistics(guest.run).processes, 4);
        assert_int_equal(peal_run_statistics(guest.run).workers, 2);
        dismiss(&guest);
    }
    peal_program_free(program);
}

TEST(refused_output_ends_the_run) {
    PealProgram *program = compile("program P; begin stackdump; write('a'); repeat forever end.");
    Guest guest = {.refuses_output = true};
    invite(&guest, program, (PealOptions){.flush = PEAL_FLUSH_EACH_WRITE});
    start(&guest);
    finish(&guest, PEAL_WRITE_FAILED, "a");
    assert_non_null(strstr(guest.log, "main program"));
    peal_program_free(program);
}

/* Each says so through a callback just before it settles down for ever. */
TEST(a_name_and_options_are_optional) {
    static const char source[] = "program P; begin assert(1 = 0) end.";
    PealProgram *program = peal_compile(NULL, source, strlen(source), NULL);
    PealRun *run = peal_run_new(program, NULL);
    assert_int_equal(peal_run(run), PEAL_RUN_TIME_ERROR);
    assert_non_null(strstr(peal_run_message(run), "program:1"));
    peal_run_free(run);
    peal_program_free(program);
}

TEST(a_cancelled_compilation_is_no_failure) {
    PealProgram *program = compile("program NeverCompiled; begin repeat forever end.");
    PealRun *run = peal_run_new(program, &(PealOptions){.engine = PEAL_ENGINE_NATIVE});
    peal_cancel(run);
    assert_int_equal(peal_run(run), PEAL_CANCELLED);
    assert_string_equal(peal_run_message(run), "");
    peal_run_free(run);
    peal_program_free(program);
}

TEST(cancelling_ends_any_kind_of_run) {
    static const char *const sources[] = {
        "program P; procedure Q; begin repeat forever end;begin write(1); cobegin Q;Q coend end.",
        "program P; begin write(1); repeat delay(3600000) forever end.",
        "program P; var X; begin write(1); read(X) end."};
    for (size_t i = 0; i < COUNT_OF(sources) * COUNT_OF(modes); i++) {
        PealProgram *program = compile(sources[i / COUNT_OF(modes)]);
        Guest guest = {0};
        invite(&guest, program, modes[i % COUNT_OF(modes)]);
        start(&guest);
        sem_wait(&guest.called_back);
        peal_cancel(guest.run);
        finish(&guest, PEAL_CANCELLED, "1");
        peal_program_free(program);
    }
}

TEST(cancelling_may_come_early_or_late) {
    PealProgram *program = compile("program P; begin repeat forever end.");
    for (size_t i = 0; i < 20 * COUNT_OF(modes); i++) {
        Guest guest = {0};
        invite(&guest, program, modes[i % COUNT_OF(modes)]);
        if (i % 2)
            peal_cancel(guest.run);
        start(&guest);
        if (i % 2 == 0)
            peal_cancel(guest.run);
        pthread_join(guest.thread, NULL);
        assert_int_equal(guest.result, PEAL_CANCELLED);
        peal_cancel(guest.run);
        dismiss(&guest);
    }
    peal_program_free(program);
}

/* None gets its input until all are under way. */
TEST(runs_at_once_do_not_interfere) {
    PealProgram *program = compile(adder);
    for (size_t round = 0; round < 10 * COUNT_OF(modes); round++) {
        Guest guests[] = {{.input = "2"}, {.input = "3"}, {.input = "0"}, {.input = "1"}, {0}};
        pthread_barrier_t meeting;
        pthread_barrier_init(&meeting, NULL, COUNT_OF(guests));
        for (size_t i = 0; i < COUNT_OF(guests); i++) {
            guests[i].meeting = &meeting;
            invite(&guests[i], program, modes[(round + i) % COUNT_OF(modes)]);
            start(&guests[i]);
        }
        sem_wait(&guests[4].called_back);
        peal_cancel(guests[4].run);
        finish(&guests[0], PEAL_OK, "800");
        finish(&guests[1], PEAL_OK, "1200");
        finish(&guests[2], PEAL_RUN_TIME_ERROR, "");
        finish(&guests[3], PEAL_DEADLOCK, "");
        finish(&guests[4], PEAL_CANCELLED, "");
        pthread_barrier_destroy(&meeting);
    }
    peal_program_free(program);
}

static void run_natively(Guest *guest, const PealProgram *program, const char *output) {
    *guest = (Guest){0};
    invite(guest, program, (PealOptions){.engine = PEAL_ENGINE_NATIVE});
    assert_int_equal(peal_run(guest->run), PEAL_OK);
    assert_true(peal_run_statistics(guest->run).native);
    assert_string_equal(guest->output, output);
}

/* It runs out in a different place each time: among them, as lazy children are given records. */
TEST(a_tree_that_outgrows_the_memory_faults) {
    PealProgram *program =
        compile("program P; "
                "procedure Spin; begin repeat switch forever end;"
                "monitor N; procedure *Stay; begin Spin end; begin end;"
                "procedure Tree(D); var I; Own: array [0..D mod 3] of integer; begin"
                "  if D = 0 then N.Stay else cobegin for I := 1 to 9 do Tree(D - 1) coend end;"
                "begin Tree(30) end.");
    for (int64_t bytes = 8000; bytes < 60000; bytes += 1777) {
        Guest guest = {0};
        invite(&guest, program,
               (PealOptions){.engine = PEAL_ENGINE_NATIVE, .workers = 2, .max_memory = bytes});
        assert_int_equal(peal_run(guest.run), PEAL_RUN_TIME_ERROR);
        assert_string_equal(peal_run_phrase(guest.run), "out of memory");
        dismiss(&guest);
    }
    peal_program_free(program);
}

#define SUM_OF(term)                                                                               \
    "program P; var I, S; begin for I := 1 to 99 do S := S + " term "; write(S) end."

/* The dynamic loader knows code by its name, for as long as any run has it loaded. */
TEST(a_run_never_gets_the_native_code_of_another) {
    PealProgram *ones = compile(SUM_OF("1")), *twos = compile(SUM_OF("2"));
    Guest lasting, brief;
    run_natively(&brief, twos, "198");
    dismiss(&brief);
    run_natively(&lasting, ones, "99");
    run_natively(&brief, ones, "99");
    dismiss(&brief);
    run_natively(&brief, twos, "198");
    dismiss(&brief);
    dismiss(&lasting);
    peal_program_free(ones);
    peal_program_free(twos);
}

static void *run_natively_and_exit(void *unused) {
    (void)unused;
    while (access("/proc/self/exe", F_OK) == 0) /* until the main thread is gone */
        sched_yield();
    PealRun *run = peal_run_new(compile(SUM_OF("1")), &(PealOptions){.engine = PEAL_ENGINE_NATIVE});
    _exit(peal_run(run));
}

TEST(native_code_loads_after_the_main_thread_has_exited) {
    pid_t child = fork();
    if (child == 0) {
        pthread_t heir;
        pthread_create(&heir, NULL, run_natively_and_exit, NULL);
        pthread_exit(NULL);
    }
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, PEAL_OK);
}

static size_t count_descriptors(void) {
    DIR *folder = opendir("/proc/self/fd");
    size_t count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

/* A thread that was never joined shows here, by its stack. */
static size_t count_mappings(void) {
    FILE *maps = fopen("/proc/self/maps", "re");
    size_t count = 0;
    for (int byte; (byte = fgetc(maps)) != EOF;)
        count += byte == '\n';
    fclose(maps);
    return count;
}

static void compile_and_run(size_t times) {
    static const char *const inputs[] = {"5", "0", "1", "x"};
    for (size_t i = 0; i < times; i++) {
        PealProgram *program = compile(adder);
        Guest guest = {.input = inputs[i % COUNT_OF(inputs)]};
        invite(&guest, program, modes[i % COUNT_OF(modes)]);
        assert_int_equal(peal_run(guest.run) == PEAL_OK, i % COUNT_OF(inputs) == 0);
        dismiss(&guest);
        peal_program_free(program);
    }
}

/* The C library keeps some blocks and stacks for reuse, but less than the least block a run. */
TEST(runs_in_a_row_leak_nothing) {
    compile_and_run(100);
    size_t bytes = mallinfo2().uordblks, mappings = count_mappings();
    size_t descriptors = count_descriptors();
    compile_and_run(RUNS_IN_A_ROW);
    assert_int_equal(count_descriptors(), descriptors);
    if (!IS_SANITIZED) {
        assert_in_range(mallinfo2().uordblks, 0, bytes + 4 * (size_t)RUNS_IN_A_ROW);
        assert_in_range(count_mappings(), 0, mappings + 20);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(diagnostics_are_data),
        cmocka_unit_test(a_program_with_a_warning_runs_without_callbacks),
        cmocka_unit_test(results_messages_and_statistics),
        cmocka_unit_test(refused_output_ends_the_run),
        cmocka_unit_test(a_name_and_options_are_optional),
        cmocka_unit_test(a_cancelled_compilation_is_no_failure),
        cmocka_unit_test(cancelling_ends_any_kind_of_run),
        cmocka_unit_test(cancelling_may_come_early_or_late),
        cmocka_unit_test(runs_at_once_do_not_interfere),
        cmocka_unit_test(a_tree_that_outgrows_the_memory_faults),
        cmocka_unit_test(a_run_never_gets_the_native_code_of_another),
        cmocka_unit_test(native_code_loads_after_the_main_thread_has_exited),
        cmocka_unit_test(runs_in_a_row_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
