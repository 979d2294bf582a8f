#include <errno.h>
#include <string.h>

#include "base/os/interrupt.h"
#include "cli/cli.h"
#include "cli/executable.h"
#include "cli/files.h"
#include "cli/source.h"

/* The file's name without its folder and its ending, or a.out if it has none. */
static const char *default_output(char name[PATH_MAX], const char *path) {
    const char *base = basename(path);
    const char *dot = strrchr(base, '.');
    if (!dot || dot == base)
        return "a.out";
    snprintf(name, PATH_MAX, "%.*s", (int)(dot - base), base);
    return name;
}

static bool link_unless_interrupted(const PealProgram *program, bool sanitize, const char *path,
                                    Complaint *complaint) {
    Interrupt interrupt;
    interrupt_begin(&interrupt, INTERRUPT_TO_END);
    bool linked = executable_link(program, sanitize, path, &interrupt.came, complaint);
    interrupt_end(&interrupt);
    interrupt_die_of(interrupt.signal);
    return linked;
}

static bool produce(const Settings *settings, const PealProgram *program, Complaint *complaint) {
    char name[PATH_MAX];
    const char *output = settings->output;
    if (!output && !settings->emit_c)
        output = default_output(name, settings->files[0]);
    if (output && file_is_same(output, settings->files[0]))
        return complain(complaint, "%s is the program's own source; name another file with -o",
                        output);
    if (output && unit_at(output, program))
        return complain(complaint, "%s is the source of a unit; name another file with -o", output);
    if (output && names_a_program(output))
        return complain(complaint,
                        "%s names a program, or is a link to one; name another file with -o",
                        output);
    if (output && !file_could_write(output))
        return complain(complaint, "cannot write %s: %s", output, strerror(errno));
    if (settings->emit_c)
        return executable_write_c(program, settings->sanitize, output, complaint);
    return link_unless_interrupted(program, settings->sanitize, output, complaint);
}

static Status build(const Settings *settings) {
    PealProgram *program;
    Complaint complaint;
    Treatment treatment = source_treatment(settings);
    treatment.language.race_free &= !settings->sanitize; /* which checks the promise */
    Status status = source_compile(settings->files[0], treatment, &program);
    if (status != STATUS_OK)
        return status;
    if (!produce(settings, program, &complaint)) {
        fprintf(stderr, "peal: %s\n", complaint.text);
        status = STATUS_USAGE;
    }
    peal_program_free(program);
    return status;
}

const Command build_command = {"build", "FILE", "make a standalone executable",
                               FLAGS_LANGUAGE | FLAGS_RACE_FREE | FLAGS_BUILD, build};
