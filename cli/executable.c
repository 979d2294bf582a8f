/* A standalone executable is the program's native code and its source, linked with a copy of the
 * runtime that `peal` carries inside itself. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/embed.h"
#include "cli/executable.h"
#include "runtime/native/foreground.h"

EMBED(standalone_runtime, PEAL_STANDALONE_PATH);

enum { MOST_LINK_WORDS = 30 };

/* The runtime is not instrumented, so what it does through the C library must be ignored too. Peal
 * gives a race its status, and a sanitizer that fails aborts, since it too would exit with 0. */
static const char sanitizer_hooks[] =
    "\nstatic __thread int report_count;\n"
    "void __tsan_on_report(const void *report) { report_count++; }\n"
    "static int reports(void) { return report_count; }\n"
    "#ifdef __clang__\n#define MOST_FIBERS 32768\n#else\n#define MOST_FIBERS 256\n#endif\n"
    "static const struct { int (*reports)(void); int most_fibers; } sanitizer = {\n"
    "    reports, MOST_FIBERS};\n"
    "const char *__tsan_default_options(void) {\n"
    "    return \"exitcode=0 abort_on_error=1 ignore_interceptors_accesses=1 \"\n"
    "           \"report_thread_leaks=0 report_mutex_bugs=0 report_signal_unsafe=0 \"\n"
    "           \"detect_deadlocks=0 atexit_sleep_ms=0\";\n"
    "}\n";

/* As an element of an array, with a line of C for each of its own. */
static void emit_text(FILE *out, const char *text) {
    do {
        size_t length = strcspn(text, "\n");
        length += text[length] == '\n';
        fputs("\n    ", out);
        emit_string(out, text, length);
        text += length;
    } while (*text);
    fputc(',', out);
}

/* standalone.c reads them in this order. */
static void emit_texts(FILE *out, const PealProgram *program) {
    fputs("\nstatic const char *const texts[] = {", out);
    emit_text(out, program->bytecode->file_name);
    emit_text(out, program->bytecode->source);
    ARRAY_EACH (definition, &program->recipe.definitions) {
        emit_text(out, definition->name);
        emit_text(out, definition->value);
    }
    fputs("\n    0,", out);
    ARRAY_EACH (kept, &program->recipe.units) {
        emit_text(out, kept->unit);
        emit_text(out, kept->file.name);
        emit_text(out, kept->file.text);
    }
    fputs("\n    0\n};\n", out);
}

static void emit_main(FILE *out, const PealProgram *program, bool sanitize) {
    const PealLanguage *language = &program->language;
    fputs(sanitize ? sanitizer_hooks : "", out);
    emit_texts(out, program);
    fputs("\nint peal_standalone_main(int, char **, const char *const *, const int *, "
          "const void *, const void *);\n\nint main(int argc, char **argv) {\n",
          out);
    fprintf(out,
            "    return peal_standalone_main(argc, argv, texts, (int[]){%d, %d, %d, %d, %d}, "
            "&peal_module, %s);\n}\n",
            language->std_1984, language->race_free, language->signal, language->nested,
            language->backup, sanitize ? "&sanitizer" : "0");
}

static bool close_written(FILE *out, bool written, const char *path, Complaint *complaint) {
    if (out) {
        written &= !ferror(out);
        written &= (out == stdout ? fflush : fclose)(out) == 0;
    }
    return written || complain(complaint, "cannot write %s: %s", path, strerror(errno));
}

bool executable_write_c(const PealProgram *program, bool sanitize, const char *path,
                        Complaint *complaint) {
    FILE *out = path ? fopen(path, "we") : stdout;
    bool written =
        out && module_print_whole(out, program, sanitize ? VARIANT_ANNOUNCING : VARIANT_THREADS);
    if (written)
        emit_main(out, program, sanitize);
    return close_written(out, written, path ? path : "the output", complaint);
}

static bool write_runtime(const char *path, Complaint *complaint) {
    size_t bytes = (uintptr_t)standalone_runtime_end - (uintptr_t)standalone_runtime;
    FILE *out = fopen(path, "we");
    return close_written(out, out && fwrite(standalone_runtime, 1, bytes, out) == bytes, path,
                         complaint);
}

typedef struct {
    Toolchain toolchain;
    bool sanitize;
    const Latch *abandon;
    char workshop[PATH_MAX], source[PATH_MAX], object[PATH_MAX], runtime[PATH_MAX],
        product[PATH_MAX];
    const char *words[MOST_LINK_WORDS + 1];
    int word_count;
} Job;

static void add_word(Job *job, const char *word) {
    if (job->word_count < MOST_LINK_WORDS)
        job->words[job->word_count++] = word;
}

/* Naming the very libraries that `peal` has loaded needs no development package. The sanitizer
 * brings its own allocator. */
static void add_library(void *context, const char *path) {
    Job *job = context;
    if (strstr(path, "/liburcu") || strstr(path, "/libjansson") ||
        (strstr(path, "/libjemalloc") && !job->sanitize))
        add_word(job, path);
}

/* Compiling and linking are apart so that the sanitizer is linked in but instruments nothing. Its
 * reports need each announcement to keep a line of its own, which optimising would not. */
static bool compile_and_link(Job *job, Complaint *complaint) {
    const char *const compile[] = {NATIVE_FLAGS, job->sanitize ? "-O0" : "-O2",
                                   "-gdwarf-4",  "-c",
                                   "-o",         job->object,
                                   job->source,  NULL};
    const char *const link[] = {job->sanitize ? "-fsanitize=thread" : PEAL_SANITIZER_FLAG,
                                "-pthread",
                                "-o",
                                job->product,
                                job->object,
                                job->runtime,
                                "-lm",
                                "-Wl,--no-as-needed"};
    for (size_t i = 0; i < sizeof link / sizeof *link; i++)
        add_word(job, link[i]);
    loader_each(add_library, job);
    return toolchain_run(&job->toolchain, compile, job->workshop, job->abandon, complaint) &&
           toolchain_run(&job->toolchain, job->words, job->workshop, job->abandon, complaint);
}

static bool name_files(Job *job, Complaint *complaint) {
    return (path_join(job->source, job->workshop, "program.c") &&
            path_join(job->object, job->workshop, "program.o") &&
            path_join(job->runtime, job->workshop, "runtime.o") &&
            path_join(job->product, job->workshop, "program")) ||
           complain(complaint, "the path %s is too long", job->workshop);
}

/* It is linked in the workshop, where no older file can pass for it. */
static bool deliver(const Job *job, const char *path, Complaint *complaint) {
    FILE *in = file_facts(job->product).bytes > 0 ? fopen(job->product, "re") : NULL;
    if (!in)
        return complain(complaint, "the C compiler %s made no file", job->toolchain.path);
    FILE *out = file_create_program(path);
    char part[BUFSIZ];
    for (size_t count; out && (count = fread(part, 1, sizeof part, in)) > 0;)
        fwrite(part, 1, count, out);
    bool done = close_written(out, out && !ferror(in), path, complaint);
    fclose(in);
    if (!done && out && file_facts(path).kind == FILE_REGULAR)
        remove(path);
    return done;
}

/* A fiber costs clang's sanitizer 8 KB and gcc's a hundred times that. */
static bool find_compiler(Job *job, Complaint *complaint) {
    if (job->sanitize && strcmp(PEAL_SANITIZER_FLAG, "-fno-sanitize=all") != 0)
        return complain(complaint, "--sanitize needs a build of Peal that has no sanitizer itself");
    return (job->sanitize && toolchain_find(&job->toolchain, "clang", complaint)) ||
           toolchain_find(&job->toolchain, PEAL_USUAL_COMPILER, complaint);
}

static void tell_user(void *context, const char *text, size_t length) {
    (void)context;
    fwrite(text, 1, length, stderr);
}

static void announce(const PealProgram *program) {
    Layout layout;
    if (layout_make(&layout, program->bytecode))
        announce_compiling((Listener){.tell = tell_user}, program, layout_whole(&layout).bulk);
    layout_free(&layout);
}

bool executable_link(const PealProgram *program, bool sanitize, const char *path,
                     const Latch *abandon, Complaint *complaint) {
    Job job = {.sanitize = sanitize, .abandon = abandon};
    if (!find_compiler(&job, complaint) || !workshop_open(job.workshop, NULL, complaint))
        return false;
    announce(program);
    bool done = name_files(&job, complaint) &&
                executable_write_c(program, sanitize, job.source, complaint) &&
                write_runtime(job.runtime, complaint) && compile_and_link(&job, complaint) &&
                deliver(&job, path, complaint);
    folder_remove(job.workshop);
    return done;
}
