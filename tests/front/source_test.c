/* Files as people save them, and how a diagnostic is shown. */
#include <stdlib.h>
#include <string.h>

#include "support.h"

#define BYTES(literal) literal, sizeof(literal) - 1
#define GREETING(text) PROGRAM("", "write('" text "')")

static void assert_decodes(const char *bytes, size_t length, const char *source) {
    Compilation compilation = compile_bytes(bytes, length, &default_options);
    assert_int_equal(compilation.diagnostic_count, 0);
    assert_string_equal(compilation.program->source, source);
    discard(&compilation);
}

static void assert_refused(const char *bytes, size_t length, const char *phrase) {
    Compilation compilation = compile_bytes(bytes, length, &default_options);
    assert_null(compilation.program);
    assert_int_equal(compilation.diagnostic_count, 1);
    assert_non_null(strstr(compilation.diagnostics[0].message, phrase));
    discard(&compilation);
}

TEST(eight_bit_encodings) {
    assert_decodes(BYTES(GREETING("é€")), GREETING("é€"));
    assert_decodes(BYTES("\xEF\xBB\xBF" GREETING("é")), GREETING("é"));
    assert_decodes(BYTES(GREETING("\xE9\x80\x93") "\n(*\xE9*)"), GREETING("é€“") "\n(*é*)");
    assert_decodes(BYTES(GREETING("\xF6\xB0\xB1\xB2")), GREETING("ö°±²"));
    assert_decodes(BYTES(GREETING("\xE9\x81")), GREETING("é\xC2\x81"));
}

static void assert_wide_decodes(size_t width, bool big_endian, bool marked) {
    const char latin[] = GREETING("\xE9");
    char bytes[4 * sizeof latin] = {0}, *out = bytes;
    if (marked) {
        out[big_endian ? width - 1 : 0] = '\xFF';
        out[big_endian ? width - 2 : 1] = '\xFE';
        out += width;
    }
    for (const char *in = latin; *in; in++, out += width)
        out[big_endian ? width - 1 : 0] = *in;
    assert_decodes(bytes, (size_t)(out - bytes), GREETING("é"));
}

TEST(wide_encodings) {
    for (int big_endian = 0; big_endian <= 1; big_endian++) {
        assert_wide_decodes(2, big_endian, true);
        assert_wide_decodes(2, big_endian, false);
        assert_wide_decodes(4, big_endian, true);
    }
}

TEST(line_ends) {
    const char *plain = "program T;\n\nbegin\nend.\n";
    assert_decodes(BYTES("program T;\r\n\r\nbegin\r\nend.\r\n"), plain);
    assert_decodes(BYTES("program T;\r\rbegin\rend.\r"), plain);
    assert_decodes(BYTES("program T;\n\nbegin\nend.\n\x1A"), plain);
    assert_decodes(BYTES("program T;\n\nbegin\nend.\n\x1A\x1A\r\n\0\0"), plain);
}

TEST(harmless_oddities) {
    EXPECT_CLEAN("#!/usr/bin/env peal\nPROGRAM\tT;\f\vBEGIN\xC2\xA0WRITELN\xE2\x80\x8B END.");
    EXPECT(PROGRAM("var Coun@\xC2\xADter;", "Counter := 1"), "soft hyphen");
    EXPECT("#!peal\n" PROGRAM("", "@X"), "undeclared");
}

TEST(files_without_a_program) {
    assert_refused(NULL, 0, "empty");
    assert_refused(BYTES(" \r\n(* nothing *)\n"), "empty");
    assert_refused(BYTES("\xEF\xBB\xBF"), "empty");
    assert_refused(BYTES("\177ELF\2\1\1\0\0\0"), "binary");
    assert_refused(BYTES("\1\2\3\4\5\6"), "binary");
    assert_refused(BYTES("\xFF\xFE\x00\xD8x"), "binary");
    assert_refused(BYTES("{\\rtf1\\ansi program T; begin end.}"), "rich-text");
    assert_refused(BYTES("%PDF-1.4\n%\xE2\xE3\n\0"), "PDF");
    assert_refused(BYTES("Dear reader, this is a letter.\n"), "expected 'program'");
}

static char *printed(const char *source, bool colour) {
    Compilation compilation = compile_bytes(source, strlen(source), &default_options);
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    diagnostic_print(out, &compilation.diagnostics[0], colour);
    fclose(out);
    discard(&compilation);
    return text;
}

TEST(the_caret_follows_tabs_and_characters) {
    char *text = printed("program T; var Total;\nbegin\n\t(*é語\033*) Totl := 1\nend.", false);
    assert_string_equal(text, "test.cln:3:10: error: 'Totl' is undeclared\n"
                              "    \t(*é語\\x1B*) Totl := 1\n"
                              "    \t            ^~~~\n"
                              "    hint: did you mean 'Total'?\n");
    free(text);
}

TEST(colour_is_optional) {
    char *text = printed(PROGRAM("var X;", "write(X)"), true);
    assert_non_null(strstr(text, "\033[1;35mwarning:\033[0m 'X' may not be defined"));
    free(text);
}

TEST(a_long_line_is_cut_around_the_caret) {
    char *source =
        expand((Pattern){"program T; begin ", "switch; ", "Zz", "; switch", " end."}, 500);
    char *text = printed(source, false);
    const char *excerpt = strchr(text, '\n') + 1, *caret_line = strchr(excerpt, '\n') + 1;
    assert_true(strlen(text) < 500);
    assert_int_equal(strstr(excerpt, "Zz") - excerpt, strchr(caret_line, '^') - caret_line);
    free(text);
    free(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eight_bit_encodings),
        cmocka_unit_test(wide_encodings),
        cmocka_unit_test(line_ends),
        cmocka_unit_test(harmless_oddities),
        cmocka_unit_test(files_without_a_program),
        cmocka_unit_test(the_caret_follows_tabs_and_characters),
        cmocka_unit_test(colour_is_optional),
        cmocka_unit_test(a_long_line_is_cut_around_the_caret),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
