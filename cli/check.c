#include "cli/cli.h"

/* An unreadable file outranks a compile error, since that file has not been checked at all. */
static Status check(const Settings *settings) {
    Status worst = STATUS_OK;
    for (int i = 0; i < settings->file_count; i++) {
        PealProgram *program;
        Status status = source_compile(settings->files[i], &settings->language, &program);
        if (status == STATUS_OK)
            peal_program_free(program);
        else if (worst != STATUS_USAGE)
            worst = status;
    }
    return worst;
}

const Command check_command = {"check", "FILE...", "report errors and warnings without running",
                               FLAGS_LANGUAGE, check};
