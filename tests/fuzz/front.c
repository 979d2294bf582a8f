/* Any bytes give either an error with a place, or bytecode that keeps every promise. */
#include "front/front.h"

#include "../front/verifier.h"
#include "base/unicode.h"
#include "harness.h"

/* The length picks the dialect, so that any CLANG file is a good seed as it stands. */
static const FrontOptions dialects[] = {
    {0},
    {.std_1984 = true},
    {.race_free = true, .backup = BACKUP_OFF},
    {.signal = SIGNAL_RETURN, .nested = NESTED_KEEP},
    {.signal = SIGNAL_CONTINUE, .nested = NESTED_GLOBAL},
    {.purpose = FOR_VERIFYING},
};

/* JSON can hold no other. */
static bool is_utf8(const char *text) {
    uint32_t code;
    for (int length; *text && (length = unicode_validate(text, &code));)
        text += length;
    return !*text;
}

static size_t print_and_count_errors(const Compilation *compilation) {
    size_t errors = 0;
    FILE *nowhere = fopen("/dev/null", "we");
    REQUIRE(nowhere);
    for (size_t i = 0; i < compilation->diagnostic_count; i++) {
        const Diagnostic *diagnostic = &compilation->diagnostics[i];
        REQUIRE(is_within(diagnostic->at.range, diagnostic->at.line, diagnostic->at.column) &&
                diagnostic->message[0]);
        REQUIRE(is_utf8(diagnostic->message) && (!diagnostic->hint || is_utf8(diagnostic->hint)));
        diagnostic_print(nowhere, diagnostic, i % 2);
        errors += diagnostic->severity == SEVERITY_ERROR;
    }
    fclose(nowhere);
    return errors;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const FrontOptions *dialect = &dialects[size % (sizeof dialects / sizeof *dialects)];
    Compilation compilation;
    REQUIRE(front_compile(&compilation, "fuzz.cln", (const char *)data, size, dialect));
    REQUIRE((print_and_count_errors(&compilation) == 0) == (compilation.program != NULL));
    const char *broken_rule = compilation.program ? verify_program(compilation.program) : NULL;
    if (broken_rule)
        fprintf(stderr, "the bytecode breaks the rule %s\n", broken_rule);
    REQUIRE(!broken_rule);
    program_free(compilation.program);
    front_release(&compilation);
    return 0;
}
