/* The start of an executable that `peal build` made. */
#include <string.h>

#include "cli/console.h"
#include "runtime/program.h"

typedef struct {
    Command command; /* first, so that `run` can find the rest */
    const char *file_name, *source;
    PealLanguage language;
    const void *module;
    int (*sanitizer_reports)(void);
} Standalone;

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
    settings.sanitizer_reports = standalone->sanitizer_reports;
    settings.options.engine = settings.options.seeded && !settings.sanitizer_reports
                                  ? PEAL_ENGINE_INTERPRETER
                                  : PEAL_ENGINE_NATIVE;
    program->linked_module = standalone->module;
    Status status = console_run(program, &settings);
    peal_program_free(program);
    return status;
}

int peal_standalone_main(int argc, char **argv, const char *file_name, const char *source,
                         const int *language, const void *module, int (*sanitizer_reports)(void));

int peal_standalone_main(int argc, char **argv, const char *file_name, const char *source,
                         const int *language, const void *module, int (*sanitizer_reports)(void)) {
    Standalone standalone = {
        {argv[0], NULL, "a CLANG program, built by Peal",
         sanitizer_reports ? FLAGS_RUN : FLAGS_RUN | FLAGS_TRACE, run},
        file_name,
        source,
        {language[0], language[1], language[2], language[3], language[4]},
        module,
        sanitizer_reports,
    };
    return (int)command_main(&standalone.command, argc, argv);
}
