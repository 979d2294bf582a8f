#include "cli/search.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "sched/cpus.h"
#include "stress/schedule_file.h"

Status search_compiled(const Settings *settings,
                       Status (*examine)(PealProgram *program, const Settings *settings)) {
    if (settings->search.save && would_overwrite(settings->search.save, settings->files[0]))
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
        .max_steps = settings->search.max_steps ? settings->search.max_steps : DEFAULT_MAX_STEPS,
        .max_processes = settings->options.max_processes,
        .max_memory = settings->options.max_memory ? settings->options.max_memory
                                                   : (int64_t)(memory_usable() / 2),
    };
    if (program->reads && isatty(STDIN_FILENO))
        fputs("Type the input that every run is to get, and end it with Ctrl-D.\n", stderr);
    return !program->reads || (subject->input.bytes = source_read("-", &subject->input.length));
}

/* A signal handler can reach nothing but a global. */
static atomic_bool interrupted;

static void note_interrupt(int number) {
    (void)number;
    interrupted = true;
}

void search_catch_interrupt(void) {
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
        sigaction(SIGINT,
                  &(struct sigaction){.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND},
                  NULL);
}

bool search_is_interrupted(void) {
    return interrupted;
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
        fprintf(stderr, "peal: cannot write the schedule to %s: %s\n", path, strerror(errno));
        return false;
    }
    return true;
}
