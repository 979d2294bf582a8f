/* The start of an executable that `peal build` made. */
#include <string.h>

#include "base/os/stream.h"
#include "cli/console.h"
#include "runtime/core/program.h"
#include "stress/fibers.h"

typedef struct {
    Command command; /* first, so that `run` can find the rest */
    const char *file_name, *source;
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

/* The bytecode is made afresh, in well under the time that it takes to start a process. A seeded
 * run uses it alone, and gives the same result. */
static Status run(const Settings *given) {
    const Standalone *standalone = (const Standalone *)given->command;
    PealProgram *program = peal_compile(standalone->file_name, standalone->source,
                                        strlen(standalone->source), &standalone->language);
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

int peal_standalone_main(int argc, char **argv, const char *file_name, const char *source,
                         const int *language, const void *module, const Sanitizer *sanitizer);

int peal_standalone_main(int argc, char **argv, const char *file_name, const char *source,
                         const int *language, const void *module, const Sanitizer *sanitizer) {
    Standalone standalone = {
        {argv[0], NULL, "a CLANG program, built by Peal",
         sanitizer ? FLAGS_RUN : FLAGS_RUN | FLAGS_TRACE, run},
        file_name,
        source,
        {language[0], language[1], language[2], language[3], language[4]},
        module,
        sanitizer,
    };
    streams_prepare();
    return (int)command_main(&standalone.command, argc, argv);
}
