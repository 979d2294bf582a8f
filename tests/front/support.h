/* Helpers for testing the compiler through its public interface. */
#ifndef PEAL_TESTS_FRONT_SUPPORT_H
#define PEAL_TESTS_FRONT_SUPPORT_H

#include "../unit.h"
#include "front/front.h"

/* A whole program with these declarations and this body. */
#define PROGRAM(declarations, body) "program T; " declarations " begin " body " end."

extern const FrontOptions default_options, options_1984;

/* Any program that comes of it has passed the verifier. */
Compilation compile_bytes(const char *bytes, size_t length, const FrontOptions *options);
void discard(Compilation *compilation);

/* Fails the test on an error. The caller frees the program. */
Program *compile_with(const FrontOptions *options, const char *source);
Program *compile(const char *source);

/* Each @ in the source marks where a diagnostic points, and is not compiled. There must be exactly
 * those, and each must contain its phrase, in "error: MESSAGE hint: HINT" or "warning: ...". */
void expect_messages(const FrontOptions *options, const char *marked, const char *const *phrases);
#define EXPECT_WITH(options, marked, ...)                                                          \
    expect_messages(options, marked, (const char *const[]){__VA_ARGS__, NULL})
#define EXPECT(marked, ...) EXPECT_WITH(&default_options, marked, __VA_ARGS__)
#define EXPECT_CLEAN(source) EXPECT(source, NULL)

const Routine *find_routine(const Program *program, const char *name);
const Variable *find_variable(const Program *program, const char *name);

/* The first such instruction of the routine. */
const Instruction *find_instruction(const Program *program, const char *routine, Opcode op);

/* Compares the names of the routine's opcodes, separated by spaces. */
void assert_code(const Program *program, const char *routine, const char *opcodes);
void expect_code_with(const FrontOptions *options, const char *source, const char *routine,
                      const char *opcodes);
#define EXPECT_CODE(source, routine, opcodes)                                                      \
    expect_code_with(&default_options, source, routine, opcodes)

/* HEAD, so many times OPENING, MIDDLE, so many times CLOSING, and TAIL. A # in OPENING becomes the
 * number of the repetition. The caller frees it. */
typedef struct {
    const char *head, *opening, *middle, *closing, *tail;
} Pattern;

char *expand(Pattern pattern, int times);

/* The pattern compiles up to the limit, and one more gives just one error, with this phrase. */
void expect_limit(const FrontOptions *options, Pattern pattern, int limit, const char *phrase);

#endif
