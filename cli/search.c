#include "cli/search.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "sched/cpus.h"
#include "stress/schedule_file.h"

static bool complain_of_saving(const char *path) {
    fprintf(stderr, "peal: cannot write the schedule to %s: %s\n", path, strerror(errno));
    return false;
}

static bool can_save(const Settings *settings) {
    const char *path = settings->search.save;
    return !would_overwrite(path, settings->files[0]) &&
           (could_write(path) || complain_of_saving(path));
}

Status search_compiled(const Settings *settings,
                       Status (*examine)(PealProgram *program, const Settings *settings)) {
    if (settings->search.save && !can_save(settings))
        return STATUS_USAGE;
    PealLanguage language = settings->language;
    language.race_free = false; /* it is the promise that is being checked */
    PealProgram *program;
    Status status = source_compile(settings->files[0], &language, &program);
    if (status != STATUS_OK)
        return status;
    status = examine(program, settings);
    peal_program_free(program);
    return status;
}

bool search_subject(Subject *subject, const PealProgram *program, const Settings *settings) {
    *subject = (Subject){
        .program = program,
        .language = settings->language,
        .allow_races = settings->search.allow_races,
        .any_timing = settings->search.any_timing,
        .max_steps = settings->search.max_steps ? settings->search.max_steps : DEFAULT_MAX_STEPS,
        .max_processes = settings->options.max_processes,
        .max_memory = settings->options.max_memory ? settings->options.max_memory
                                                   : (int64_t)(memory_usable() / 2),
    };
    if (program->reads && isatty(STDIN_FILENO))
        fputs("Type the input that every run is to get, and end it with Ctrl-D.\n", stderr);
    return !program->reads || (subject->input.bytes = source_read("-", &subject->input.length));
}

void search_begin(Searching *searching) {
    searching->shows_progress = isatty(STDERR_FILENO);
    interrupt_begin(&searching->interrupt, INTERRUPT_TO_REPORT);
}

bool search_end(Searching *searching, bool done, const char *file) {
    interrupt_end(&searching->interrupt);
    fputs(searching->shows_progress ? "\r\033[K" : "", stderr);
    if (!done)
        fprintf(stderr, "peal: out of memory while searching %s (--memory)\n", file);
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
        fprintf(stderr, "Nothing was found, so %s was not written.\n", path);
    } else if (schedule_file_write(path, subject, &worst->schedule, worst->kind, worst->id)) {
        fprintf(stderr, "The first schedule is saved: peal replay %s\n", path);
    } else {
        return complain_of_saving(path);
    }
    return true;
}
