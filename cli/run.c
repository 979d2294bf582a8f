#include "cli/cli.h"
#include "cli/console.h"
#include "cli/source.h"

static Status run(const Settings *settings) {
    PealProgram *program;
    Status status = source_compile(settings->files[0], source_treatment(settings), &program);
    if (status != STATUS_OK)
        return status;
    status = console_run(program, settings);
    peal_program_free(program);
    return status;
}

const Command run_command = {
    "run", "FILE", "run a program",
    FLAGS_LANGUAGE | FLAGS_RUN | FLAGS_TRACE | FLAGS_ENGINE | FLAGS_RACE_FREE, run};
