#include "base/escape.h"
#include "cli/check_json.h"
#include "cli/console.h"
#include "cli/search.h"
#include "cli/source.h"

static Status judge(const PealProgram *program, const CheckSettings *check) {
    bool fails =
        !peal_program_is_valid(program) || (check->werror && peal_diagnostic_count(program) > 0);
    return fails ? STATUS_COMPILE_ERROR : STATUS_OK;
}

/* The diagnostics go either into the report or to the user. */
static Status check_file(const char *path, const Settings *settings, json_t **report) {
    PealProgram *program = NULL;
    Treatment treatment = source_treatment(settings);
    treatment.purpose = FOR_CHECKING;
    Status status = source_load(path, treatment, &program);
    if (program)
        status = judge(program, &settings->check);
    if (settings->check.json)
        *report = check_json_with_file(*report, source_name(path), program, status);
    if (program && settings->check.json)
        escape_print(stderr, program->compilation.listing);
    else if (program)
        peal_print_diagnostics(program, stderr, console_has_colour());
    peal_program_free(program);
    return status;
}

/* An unreadable file outranks a compile error, since that file has not been checked at all. */
static Status check(const Settings *settings) {
    json_t *report = settings->check.json ? check_json_new() : NULL;
    Status worst = STATUS_OK;
    for (int i = 0; i < settings->file_count; i++) {
        Status status = check_file(settings->files[i], settings, &report);
        if (status != STATUS_OK && worst != STATUS_USAGE)
            worst = status;
    }
    return !settings->check.json || search_print_json(report) ? worst : STATUS_USAGE;
}

const Command check_command = {"check", "FILE...", "report errors and warnings without running",
                               FLAGS_LANGUAGE | FLAGS_CHECK, check};
