/* Numbers as text. tests/cli/test_numerals.py compares many more with Python's. */
#include "base/numeral.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "../unit.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static void assert_parses(const char *text, size_t taken, double wanted) {
    double value = NAN;
    assert_int_equal(real_parse(text, strlen(text), &value), taken);
    assert_memory_equal(&value, &wanted, sizeof value);
}

TEST(the_longest_integer_fits) {
    char text[LONGEST_INTEGER + 1] = {0};
    assert_ptr_equal(integer_spell(INT64_MIN, text + LONGEST_INTEGER), text);
    assert_string_equal(text, "-9223372036854775808");
    assert_string_equal(integer_spell(0, text + LONGEST_INTEGER), "0");
}

TEST(a_real_has_the_fewest_digits_that_read_back) {
    static const struct {
        double value;
        const char *text;
    } cases[] = {
        {0.0, "0.0"},
        {-0.0, "-0.0"},
        {100, "100.0"},
        {0.1 + 0.2, "0.30000000000000004"},
        {1e15, "1000000000000000.0"},
        {1e16, "1e+16"},
        {1e23, "1e+23"},
        {-0.00012, "-0.00012"},
        {1e-5, "1e-05"},
        {0x1p-44, "5.684341886080802e-14"}, /* which is not the nearest of that length */
        {0x1p-1074, "5e-324"},
        {-DBL_MIN, "-2.2250738585072014e-308"},
        {DBL_MAX, "1.7976931348623157e+308"},
        {INFINITY, "inf"},
        {-INFINITY, "-inf"},
        {NAN, "nan"},
        {-NAN, "nan"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[LONGEST_REAL];
        size_t length = real_spell(cases[i].value, text);
        assert_string_equal(text, cases[i].text);
        assert_int_equal(length, strlen(text));
        if (isfinite(cases[i].value))
            assert_parses(text, length, cases[i].value);
    }
}

TEST(decimals_are_as_printf_gives_them) {
    static const double values[] = {0.5, 2.5, -0.004, 2.675, -DBL_MAX, 0x1p-1074, -INFINITY};
    static const int decimals[] = {0, 2, MOST_DECIMALS};
    char text[LONGEST_FIXED], wanted[2 * LONGEST_FIXED];
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        for (size_t j = 0; j < COUNT_OF(decimals); j++) {
            int length = snprintf(wanted, sizeof wanted, "%.*f", decimals[j], values[i]);
            assert_int_equal(real_spell_fixed(values[i], decimals[j], text), length);
            assert_string_equal(text, wanted);
        }
    }
    real_spell_fixed(-NAN, 2, text);
    assert_string_equal(text, "nan");
}

TEST(parsing_takes_what_belongs_to_the_number) {
    assert_parses("-1.5 2", 4, -1.5);
    assert_parses("+.5", 3, 0.5);
    assert_parses("5.", 2, 5);
    assert_parses("5.e1", 4, 50);
    assert_parses("2E-3x", 4, 2e-3);
    assert_parses("2else", 1, 2);
    assert_parses("2e+", 1, 2);
    assert_parses("0x10", 1, 0);
    assert_parses("-0", 2, -0.0);
    double value;
    assert_int_equal(real_parse("12.5e3", 4, &value), 4);
    assert_true(value == 12.5);
}

TEST(a_number_needs_a_digit) {
    static const char *const texts[] = {"", "-", ".", "-.e1", "e1", " 1", "inf", "--1"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_parses(texts[i], 0, NAN);
}

TEST(exponents_may_be_of_any_size) {
    assert_parses("1e309", 5, INFINITY);
    assert_parses("-1e99999999999999999999999", 26, -INFINITY);
    assert_parses("1e-99999999999999999999999", 26, 0);
    assert_parses("0e99999999999999999999999", 25, 0);
}

TEST(the_last_of_any_number_of_digits_can_break_a_tie) {
    char text[4096];
    size_t length = (size_t)snprintf(text, sizeof text, "9007199254740993.%03000d", 0);
    assert_parses(text, length, 9007199254740992.0);
    text[length - 1] = '1';
    assert_parses(text, length, 9007199254740994.0);
    assert_parses(text, (size_t)snprintf(text, sizeof text, "0.%03000de3000", 7), 7);
    assert_parses(text, (size_t)snprintf(text, sizeof text, "7%03000de-3000", 0), 7);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_longest_integer_fits),
        cmocka_unit_test(a_real_has_the_fewest_digits_that_read_back),
        cmocka_unit_test(decimals_are_as_printf_gives_them),
        cmocka_unit_test(parsing_takes_what_belongs_to_the_number),
        cmocka_unit_test(a_number_needs_a_digit),
        cmocka_unit_test(exponents_may_be_of_any_size),
        cmocka_unit_test(the_last_of_any_number_of_digits_can_break_a_tie),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
