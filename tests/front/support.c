#include "support.h"

#include <stdlib.h>
#include <string.h>

#include "verifier.h"

enum { MAX_MARKS = 16 };

const FrontOptions default_options = {0}, options_1984 = {.std_1984 = true};

Compilation compile_bytes(const char *bytes, size_t length, const FrontOptions *options) {
    Compilation compilation;
    assert_true(front_compile(&compilation, "test.cln", bytes, length, options));
    const char *flaw = compilation.program ? verify_program(compilation.program) : NULL;
    if (flaw)
        fail_msg("the bytecode breaks the rule %s in:\n%.*s", flaw, (int)length, bytes);
    return compilation;
}

void discard(Compilation *compilation) {
    program_free(compilation->program);
    front_release(compilation);
}

static void fail_showing(const Compilation *compilation, const char *source, const char *why) {
    for (size_t i = 0; i < compilation->diagnostic_count; i++)
        diagnostic_print(stderr, &compilation->diagnostics[i], false);
    fail_msg("%s in:\n%.600s", why, source);
}

Program *compile_with(const FrontOptions *options, const char *source) {
    Compilation compilation = compile_bytes(source, strlen(source), options);
    if (!compilation.program)
        fail_showing(&compilation, source, "an error");
    front_release(&compilation);
    return compilation.program;
}

Program *compile(const char *source) {
    return compile_with(&default_options, source);
}

/* Diagnostics */

typedef struct {
    int32_t line, column;
} Mark;

static size_t remove_marks(char *source, Mark *marks) {
    size_t count = 0;
    Mark at = {1, 1};
    char *out = source;
    for (const char *in = source; *in; in++) {
        if (*in == '@') {
            assert_true(count < MAX_MARKS);
            marks[count++] = at;
            continue;
        }
        *out++ = *in;
        at = *in == '\n' ? (Mark){at.line + 1, 1}
                         : (Mark){at.line, at.column + ((*in & 0xC0) != 0x80)};
    }
    *out = '\0';
    return count;
}

static bool says(const Diagnostic *diagnostic, const char *phrase) {
    char text[2048];
    snprintf(text, sizeof text, "%s: %s hint: %s",
             diagnostic->severity == SEVERITY_ERROR ? "error" : "warning", diagnostic->message,
             diagnostic->hint ? diagnostic->hint : "");
    return phrase && strstr(text, phrase);
}

void expect_messages(const FrontOptions *options, const char *marked, const char *const *phrases) {
    Mark marks[MAX_MARKS];
    char *source = strdup(marked);
    size_t count = remove_marks(source, marks);
    Compilation compilation = compile_bytes(source, strlen(source), options);
    if (compilation.diagnostic_count != count)
        fail_showing(&compilation, marked, "the wrong number of messages");
    bool has_error = false;
    for (size_t i = 0; i < count; i++) {
        const Diagnostic *diagnostic = &compilation.diagnostics[i];
        if (diagnostic->at.line != marks[i].line || diagnostic->at.column != marks[i].column)
            fail_showing(&compilation, marked, "a message in the wrong place");
        if (!says(diagnostic, phrases[i]))
            fail_showing(&compilation, marked, "a message without its phrase");
        has_error |= diagnostic->severity == SEVERITY_ERROR;
    }
    assert_int_equal(compilation.program == NULL, has_error);
    discard(&compilation);
    free(source);
}

/* Bytecode */

const Routine *find_routine(const Program *program, const char *name) {
    int32_t i = 0;
    while (i < program->routine_count && strcmp(program->routines[i].name, name) != 0)
        i++;
    assert_true(i < program->routine_count);
    return &program->routines[i];
}

const Variable *find_variable(const Program *program, const char *name) {
    int32_t i = 0;
    while (i < program->variable_count && strcmp(program->variables[i].name, name) != 0)
        i++;
    assert_true(i < program->variable_count);
    return &program->variables[i];
}

const Instruction *find_instruction(const Program *program, const char *routine, Opcode op) {
    const Routine *r = find_routine(program, routine);
    int32_t i = r->entry;
    while (i < r->end && program->code[i].op != op)
        i++;
    assert_true(i < r->end);
    return &program->code[i];
}

void assert_code(const Program *program, const char *routine, const char *opcodes) {
    const Routine *r = find_routine(program, routine);
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    for (int32_t i = r->entry; i < r->end; i++)
        fprintf(out, "%s%s", i > r->entry ? " " : "", opcode_info[program->code[i].op].name);
    fclose(out);
    assert_string_equal(text, opcodes);
    free(text);
}

void expect_code_with(const FrontOptions *options, const char *source, const char *routine,
                      const char *opcodes) {
    Program *program = compile_with(options, source);
    assert_code(program, routine, opcodes);
    program_free(program);
}

/* Limits */

static void put_numbered(FILE *out, const char *text, int number) {
    for (; *text; text++) {
        if (*text == '#')
            fprintf(out, "%d", number);
        else
            fputc(*text, out);
    }
}

char *expand(Pattern pattern, int times) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    fputs(pattern.head, out);
    for (int i = 1; i <= times; i++)
        put_numbered(out, pattern.opening, i);
    fputs(pattern.middle, out);
    for (int i = 1; i <= times; i++)
        fputs(pattern.closing, out);
    fputs(pattern.tail, out);
    fclose(out);
    return text;
}

void expect_limit(const FrontOptions *options, Pattern pattern, int limit, const char *phrase) {
    char *within = expand(pattern, limit), *beyond = expand(pattern, limit + 1);
    program_free(compile_with(options, within));
    Compilation compilation = compile_bytes(beyond, strlen(beyond), options);
    if (compilation.program || compilation.diagnostic_count != 1 ||
        !says(compilation.diagnostics, phrase))
        fail_showing(&compilation, beyond, phrase);
    discard(&compilation);
    free(within);
    free(beyond);
}
