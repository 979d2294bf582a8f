/* The start of an executable that `peal build` made. */
#include <string.h>

#include "base/os/stream.h"
#include "cli/console.h"
#include "runtime/core/program.h"
#include "stress/fibers.h"

typedef struct {
    Command command; /* first, so that `run` can find the rest */
    /* The file's name and its source; the name and value of each definition; NULL; the name, file
     * name and source of each unit; and NULL. */
    const char *const *texts;
    PealLanguage language;
    const void *module;
    const Sanitizer *sanitizer; /* or NULL */
} Standalone;

typedef struct {
    RaceWatch watch;
    const Sanitizer *sanitizer;
    Fibers *fibers;
} SanitizerWatch;

static bool attach(RaceWatch *watch, PealRun *run) {
    SanitizerWatch *self = (SanitizerWatch *)watch;
    self->fibers = fibers_new(run, self->sanitizer);
    return self->fibers != NULL;
}

static bool conclude(RaceWatch *watch, PealResult result) {
    Fibers *fibers = ((SanitizerWatch *)watch)->fibers;
    if (result == PEAL_CANCELLED)
        fibers_note_stop(fibers, stderr);
    return fibers_have_raced(fibers);
}

static PealProgram *compile(const Standalone *standalone) {
    const char *const *texts = standalone->texts, *const *at = texts + 2;
    Recipe recipe = {0};
    bool whole = true;
    for (; *at; at += 2)
        whole &= recipe_define(&recipe, &(PealDefinition){at[0], at[1]}, 1);
    for (at++; *at; at += 3)
        whole &= recipe_keep(&recipe, at[0], (PealUnitFile){at[1], at[2], .length = strlen(at[2])});
    PealSurroundings carried = recipe_surroundings(&recipe);
    PealProgram *program = whole ? peal_compile_with(texts[0], texts[1], strlen(texts[1]),
                                                     &standalone->language, &carried)
                                 : NULL;
    recipe_free(&recipe);
    return program;
}

/* The bytecode is made afresh, in well under the time that it takes to start a process. A seeded
 * run uses it alone, and gives the same result. */
static Status run(const Settings *given) {
    const Standalone *standalone = (const Standalone *)given->command;
    PealProgram *program = compile(standalone);
    if (!program) {
        fputs("out of memory\n", stderr);
        return STATUS_RUN_TIME_ERROR;
    }
    Settings settings = *given;
    SanitizerWatch own = {{attach, conclude}, .sanitizer = standalone->sanitizer};
    settings.race_watch = standalone->sanitizer ? &own.watch : NULL;
    settings.options.engine = settings.options.seeded && !standalone->sanitizer
                                  ? PEAL_ENGINE_INTERPRETER
                                  : PEAL_ENGINE_NATIVE;
    program->linked_module = standalone->module;
    Status status = console_run(program, &settings);
    fibers_free(own.fibers);
    peal_program_free(program);
    return status;
}

int peal_standalone_main(int argc, char **argv, const char *const *texts, const int *language,
                         const void *module, const Sanitizer *sanitizer);

int peal_standalone_main(int argc, char **argv, const char *const *texts, const int *language,
                         const void *module, const Sanitizer *sanitizer) {
    Standalone standalone = {
        {argv[0], NULL, "a CLANG program, built by Peal",
         sanitizer ? FLAGS_RUN : FLAGS_RUN | FLAGS_TRACE, run},
        texts,
        {language[0], language[1], language[2], language[3], language[4]},
        module,
        sanitizer,
    };
    streams_prepare();
    return (int)command_main(&standalone.command, argc, argv);
}
