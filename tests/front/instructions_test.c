/* Both sides of the limit on instructions. Reaching the real one takes gigabytes, so this test has
 * its own copy of the emitter, with a lower one. */
#include "front/common/limits.h"
#define MAX_INSTRUCTIONS 1000
#include "front/generate/emit.c" /* NOLINT(bugprone-suspicious-include) */

#include "support.h"

TEST(instructions) {
    Program *empty = compile(PROGRAM("", ""));
    expect_limit(&default_options, (Pattern){"program T; begin ", "switch;", "", "", "end."},
                 MAX_INSTRUCTIONS - empty->code_count, "the program is too large");
    program_free(empty);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(instructions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
