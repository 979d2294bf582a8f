#include "cli/search.h"

#include <errno.h>
#include <string.h>

#include "base/escape.h"
#include "base/os/cpus.h"
#include "base/os/stream.h"
#include "cli/source.h"
#include "observe/schedule/schedule_file.h"

static bool complain_of_saving(const char *path) {
    fprintf(stderr, "peal: cannot write the schedule to %s: %s\n", escaped(path).text,
            strerror(errno));
    return false;
}

static bool can_save(const Settings *settings) {
    const char *path = settings->search.save;
    return !would_overwrite(path, settings->files[0]) &&
           (file_could_write(path) || complain_of_saving(path));
}

Status search_compiled(const Settings *settings, Purpose purpose,
                       Status (*examine)(PealProgram *program, const Settings *settings)) {
    if (settings->search.save && !can_save(settings))
        return STATUS_USAGE;
    Treatment treatment = source_treatment(settings);
    treatment.purpose = purpose;
    treatment.language.race_free = false; /* it is the promise that is being checked */
    PealProgram *program;
    Status status = source_compile(settings->files[0], treatment, &program);
    if (status != STATUS_OK)
        return status;
    const char *save = settings->search.save;
    status =
        save && would_overwrite_unit(save, program) ? STATUS_USAGE : examine(program, settings);
    peal_program_free(program);
    return status;
}

bool search_subject(Subject *subject, const PealProgram *program, const Settings *settings) {
    *subject = (Subject){
        .program = program,
        .language = settings->language,
        .allow_races = settings->search.allow_races,
        .tells_all = settings->search.full,
        .any_timing = settings->search.any_timing,
        .max_steps = settings->search.max_steps ? settings->search.max_steps : DEFAULT_MAX_STEPS,
        .max_processes = settings->options.max_processes,
        .max_memory = settings->options.max_memory ? settings->options.max_memory
                                                   : (int64_t)(memory_usable() / 2),
    };
    if (program->reads && stream_is_terminal(STANDARD_INPUT))
        fputs("Type the input that every run is to get, and end it with Ctrl-D.\n", stderr);
    return !program->reads || (subject->input.bytes = source_read_input(&subject->input.length));
}

void search_begin(Searching *searching) {
    searching->shows_progress = stream_is_terminal(STANDARD_ERROR);
    interrupt_begin(&searching->interrupt, INTERRUPT_TO_REPORT);
}

bool search_end(Searching *searching, bool done, const char *file) {
    interrupt_end(&searching->interrupt);
    fputs(searching->shows_progress ? "\r\033[K" : "", stderr);
    if (!done)
        fprintf(stderr, "peal: out of memory while searching %s (--memory, --workers)\n",
                escaped(file).text);
    return done;
}

bool search_print_json(json_t *report) {
    bool written = json_write(stdout, report);
    if (!written)
        fprintf(stderr, "peal: cannot write the report: %s\n", strerror(errno));
    return written;
}

bool search_save(const Subject *subject, const Finding *worst, const char *path) {
    if (!worst) {
        fprintf(stderr, "Nothing was found, so %s was not written.\n", escaped(path).text);
        return true;
    }
    Subject allowed = finding_subject(worst, subject);
    if (!schedule_file_write(path, &allowed, &worst->schedule, worst->kind, worst->id))
        return complain_of_saving(path);
    fprintf(stderr, "The first schedule is saved: peal replay %s\n", escaped(path).text);
    return true;
}
