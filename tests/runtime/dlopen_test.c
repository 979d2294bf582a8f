/* The library as a plug-in, which a host loads late and closes early. */
#include <dlfcn.h>
#include <peal.h>
#include <pthread.h>
#include <string.h>

#include "../unit.h"

#define CALL(function, ...) ((__typeof__(&(function)))dlsym(library, #function))(__VA_ARGS__)

static const char source[] = "program P; var I;"
                             "procedure Work(N); var K; begin for K := 1 to 9000 * N do end;"
                             "begin cobegin for I := 1 to 50 do Work(I) coend end.";

static void *load_run_and_close(void *result) {
    void *library = dlopen(LIBRARY, RTLD_NOW);
    if (!library)
        return NULL;
    PealOptions options = {.workers = 4, .engine = PEAL_ENGINE_INTERPRETER};
    PealProgram *program = CALL(peal_compile, "p.cln", source, strlen(source), NULL);
    PealRun *run = CALL(peal_run_new, program, &options);
    *(PealResult *)result = CALL(peal_run, run);
    CALL(peal_run_free, run);
    CALL(peal_program_free, program);
    dlclose(library);
    return NULL;
}

/* A thread that has stolen work is known to liburcu, whose code runs when the thread exits. */
TEST(a_thread_may_exit_after_closing_the_library) {
    PealResult result = PEAL_CANCELLED;
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, load_run_and_close, &result), 0);
    pthread_join(thread, NULL);
    assert_int_equal(result, PEAL_OK);
    assert_non_null(dlopen(LIBRARY, RTLD_NOW | RTLD_NOLOAD));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thread_may_exit_after_closing_the_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
