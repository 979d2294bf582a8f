/* Runs the passes in order, and owns their memory. */
#include "front/front.h"

#include "front/analyse/analyse.h"
#include "front/check/check.h"
#include "front/generate/generate.h"
#include "front/listing.h"

static void run_passes(Compiler *c, Compilation *result, const char *file_name, const char *text,
                       size_t length) {
    Model model = {0};
    check_program(c, parse_program(c, source_add(c, file_name, text, length)), &model);
    arena_free(c->syntax_arena);
    c->syntax_arena = NULL;
    if (c->error_count == 0 && !c->misdefined) {
        analyse_uses(c, &model);
        analyse_links(c, &model);
        analyse_calls(c, &model);
        analyse_atomics(c, &model);
        analyse_sharing(c, &model);
        analyse_fates(c, &model);
        analyse_kin(c, &model);
        analyse_copies(c, &model);
        analyse_backups(c, &model);
        result->program = c->error_count ? NULL : generate_program(c, &model);
    }
    result->listing = listing_make(c, &model, result->program);
}

/* Apart from front_compile, so that no local of the function that calls setjmp changes. */
static bool compile_unless_out_of_memory(Compiler *c, Compilation *result, const char *file_name,
                                         const char *text, size_t length) {
    switch (setjmp(c->escape)) {
    case 0:
        run_passes(c, result, file_name, text, length);
        return true;
    case ESCAPE_GAVE_UP:
        return true;
    default:
        return false;
    }
}

bool front_compile(Compilation *result, const char *file_name, const char *text, size_t length,
                   const FrontOptions *options) {
    Compiler c = {.options = *options};
    c.scratch = arena_new(&c.escape);
    c.syntax_arena = arena_new(&c.escape);
    c.result_arena = arena_new(&c.escape);
    c.program_arena = arena_new(&c.escape);
    *result = (Compilation){.listing = "", .arena = c.result_arena};
    bool done = c.scratch && c.syntax_arena && c.result_arena && c.program_arena &&
                compile_unless_out_of_memory(&c, result, file_name, text, length);
    result->misdefined = c.misdefined;
    result->diagnostics = c.diagnostics;
    result->diagnostic_count = (size_t)c.diagnostic_count;
    arena_free(c.scratch);
    arena_free(c.syntax_arena);
    if (!done || !result->program)
        arena_free(c.program_arena);
    if (!done) {
        result->program = NULL;
        front_release(result);
    }
    return done;
}

void front_release(Compilation *compilation) {
    arena_free(compilation->arena);
    *compilation = (Compilation){.program = compilation->program};
}
