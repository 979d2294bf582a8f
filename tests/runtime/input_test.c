/* What a program reads does not depend on where the host's callback breaks the input. */
#include <peal.h>
#include <stdio.h>
#include <string.h>

#include "../unit.h"

#define BOM "\xEF\xBB\xBF"

typedef struct {
    const char *input;
    size_t at_once;
    char output[256];
    size_t written;
} Streams;

static size_t give_input(void *context, char *buffer, size_t capacity, int abandon) {
    (void)abandon;
    Streams *streams = context;
    size_t length =
        strnlen(streams->input, streams->at_once < capacity ? streams->at_once : capacity);
    memcpy(buffer, streams->input, length);
    streams->input += length;
    return length;
}

static bool take_output(void *context, const char *bytes, size_t length) {
    Streams *streams = context;
    if (length >= sizeof streams->output - streams->written)
        return false;
    memcpy(streams->output + streams->written, bytes, length);
    streams->written += length;
    return true;
}

/* The output ends with the phrase of any fault. */
static void assert_run(const PealProgram *program, Streams streams, const char *output) {
    PealOptions options = {.engine = PEAL_ENGINE_INTERPRETER,
                           .workers = 1,
                           .context = &streams,
                           .read = give_input,
                           .write = take_output};
    PealRun *run = peal_run_new(program, &options);
    assert_non_null(run);
    if (peal_run(run) != PEAL_OK)
        take_output(&streams, peal_run_phrase(run), strlen(peal_run_phrase(run)));
    peal_run_free(run);
    assert_string_equal(streams.output, output);
}

/* In the main program and in a process, for pieces of every size. */
static void assert_reads(const char *statements, const char *input, const char *output) {
    for (int in_process = 0; in_process < 2; in_process++) {
        char source[512];
        snprintf(source, sizeof source,
                 "program P; procedure Reader;"
                 "var N; X: real; C: char; S: string[4]; B: array [1..4] of char;"
                 "begin %s end; begin %s end.",
                 statements, in_process ? "cobegin Reader coend" : "Reader");
        PealProgram *program = peal_compile("p.cln", source, strlen(source), NULL);
        assert_true(peal_program_is_valid(program));
        for (size_t at_once = 1; at_once <= strlen(input) + 1; at_once++)
            assert_run(program, (Streams){.input = input, .at_once = at_once}, output);
        peal_program_free(program);
    }
}

TEST(lines) {
    const char *each = "while not eof do begin readln(S); write('[', S, ']') end";
    assert_reads(each, "a\nb\r\nc\r\r\n\n\rd", "[a][b][c][][][][d]");
    assert_reads(each, "abcd\r\nabcdefg\rx\r", "[abcd][abcd][x]");
    assert_reads(each, "", "");
    assert_reads("read(S); write(S, eoln); read(S); write(S, eoln); read(S); write('[', S, ']')",
                 "abcdef\r\ng", "abcd0ef1[]");
}

TEST(the_last_line_needs_no_line_end) {
    const char *twice = "read(N); readln(S); write('[', S, ']'); readln(S)";
    assert_reads(twice, "5\n", "[]no more data");
    assert_reads(twice, "5", "[]no more data");
    assert_reads("read(S)", "", "no more data");
}

TEST(chars) {
    assert_reads("while 1 = 1 do begin write(eoln); read(C); write(':', ord(C), ' ') end",
                 "\xFF\r\n\r\r\n\n", "0:255 1:10 1:10 1:10 1:10 1no more data");
}

TEST(a_lone_cr_ends_a_line_only_beside_the_new_reads) {
    assert_reads("read(N$); write(N); readln; read(N); write(' ', N)", "\r1\r2\r\n3", "13 3");
    assert_reads("read(N$); write(N); readln; read(N); write(' ', N, eof)", "\r1\r2\r\n3", "32 20");
}

TEST(reals) {
    const char *each = "while not seekeof do begin read(X); write(X, ' ') end";
    assert_reads(each, " 1 -1.5\r\n.5\t5. +2E-3 -.5e+1 1-2 \n",
                 "1.0 -1.5 0.5 5.0 0.002 -5.0 1.0 -2.0 ");
    assert_reads(each, "inf -Infinity NaN -inf", "inf -inf nan -inf ");
    assert_reads(each, "2 info", "2.0 invalid data");
    assert_reads(each, "-.", "invalid data");
    assert_reads("read(X, S); write(X, S)", "2e+x\n", "2.0e+x");
    assert_reads("read(X)", " \n", "no more data");
}

TEST(blocks) {
    assert_reads("repeat readblock(B, N); write(N); if N > 0 then write(B[N]) until N = 0",
                 "a\r\nbcde\rf", "4b4\r1f0");
    assert_reads("readln(S); readblock(B, N); write(N, B[1])", "a\r\nb\n", "2b");
}

TEST(a_byte_order_mark_is_only_part_of_a_block) {
    const char *each = "while not eof do begin readln(S); write('[', S, ']') end";
    assert_reads(each, BOM "a\n" BOM, "[a][" BOM "]");
    assert_reads(each, BOM, "");
    assert_reads(each, "\xEF\xBB", "[\xEF\xBB]");
    assert_reads("while not eof do begin readblock(B, N); write(N) end", BOM "a" BOM, "43");
    assert_reads("write(eof); readln(N); write(N); readblock(B, N); write(N)", BOM "7\nab", "072");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines),
        cmocka_unit_test(the_last_line_needs_no_line_end),
        cmocka_unit_test(chars),
        cmocka_unit_test(a_lone_cr_ends_a_line_only_beside_the_new_reads),
        cmocka_unit_test(reals),
        cmocka_unit_test(blocks),
        cmocka_unit_test(a_byte_order_mark_is_only_part_of_a_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
