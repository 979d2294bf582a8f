/* A standalone executable is the program's native code and its source, linked with a copy of the
 * runtime that `peal` carries inside itself. */
#include <errno.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "runtime/embed.h"
#include "runtime/native/emit.h"
#include "runtime/native/object.h"

EMBED(standalone_runtime, PEAL_STANDALONE_PATH);

enum { MOST_LINK_WORDS = 30 };

static void emit_main(FILE *out, const PealProgram *program) {
    const PealLanguage *language = &program->language;
    const char *name = program->bytecode->file_name;
    fputs("\nstatic const char source[] = \"\"", out);
    for (const char *line = program->bytecode->source; *line;) {
        size_t length = strcspn(line, "\n");
        length += line[length] == '\n';
        fputs("\n    ", out);
        emit_string(out, line, length);
        line += length;
    }
    fputs(";\n\nint peal_standalone_main(int, char **, const char *, const char *, const int *, "
          "const void *);\n\nint main(int argc, char **argv) {\n"
          "    return peal_standalone_main(argc, argv, ",
          out);
    emit_string(out, name, strlen(name));
    fprintf(out, ", source, (int[]){%d, %d, %d, %d, %d}, &peal_module);\n}\n", language->std_1984,
            language->race_free, language->signal, language->nested, language->backup);
}

static bool close_written(FILE *out, bool written, const char *path, Complaint *complaint) {
    if (out) {
        written &= !ferror(out);
        written &= fclose(out) == 0;
    }
    return written || complain(complaint, "cannot write %s: %s", path, strerror(errno));
}

/* To standard output if `path` is NULL. */
static bool write_c(const char *path, const PealProgram *program, Complaint *complaint) {
    atomic_bool never = false;
    FILE *out = path ? fopen(path, "we") : stdout;
    bool written = out && emit_module(out, program, VARIANT_THREADS, &never);
    if (written)
        emit_main(out, program);
    return close_written(out, written, path ? path : "the output", complaint);
}

static bool write_runtime(const char *path, Complaint *complaint) {
    size_t bytes = (uintptr_t)standalone_runtime_end - (uintptr_t)standalone_runtime;
    FILE *out = fopen(path, "we");
    return close_written(out, out && fwrite(standalone_runtime, 1, bytes, out) == bytes, path,
                         complaint);
}

/* Naming the very libraries that `peal` has loaded needs no development package. */
static int add_library(struct dl_phdr_info *library, size_t size, void *argument) {
    (void)size;
    const char **words = argument;
    int count = 0;
    while (words[count])
        count++;
    if (count < MOST_LINK_WORDS &&
        (strstr(library->dlpi_name, "/liburcu") || strstr(library->dlpi_name, "/libjemalloc")))
        words[count] = library->dlpi_name;
    return 0;
}

static bool link_in(const char *workshop, const Toolchain *toolchain, const PealProgram *program,
                    const char *output, Complaint *complaint) {
    char source[PATH_MAX], runtime[PATH_MAX], product[PATH_MAX];
    const char *words[MOST_LINK_WORDS + 1] = {
        NATIVE_FLAGS, "-g", "-pthread", "-o", product, source, runtime, "-Wl,--no-as-needed"};
    dl_iterate_phdr(add_library, words);
    /* With a folder before it, no name can be taken for a flag. */
    if (!path_join(source, workshop, "program.c") || !path_join(runtime, workshop, "runtime.o") ||
        !path_join(product, output[0] == '/' ? "" : ".", output))
        return complain(complaint, "a path is too long");
    return write_c(source, program, complaint) && write_runtime(runtime, complaint) &&
           toolchain_run(toolchain, words, workshop, -1, complaint);
}

static bool link_program(const PealProgram *program, const char *output, Complaint *complaint) {
    Toolchain toolchain;
    char workshop[PATH_MAX];
    if (!toolchain_find(&toolchain, PEAL_USUAL_COMPILER, complaint) ||
        !workshop_open(workshop, NULL, complaint))
        return false;
    bool done = link_in(workshop, &toolchain, program, output, complaint);
    workshop_close(workshop);
    return done;
}

/* The file's name without its folder and its ending, or a.out if it has none. */
static const char *default_output(char name[PATH_MAX], const char *path) {
    const char *base = basename(path);
    const char *dot = strrchr(base, '.');
    if (!dot || dot == base)
        return "a.out";
    snprintf(name, PATH_MAX, "%.*s", (int)(dot - base), base);
    return name;
}

static bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool produce(const Settings *settings, const PealProgram *program, Complaint *complaint) {
    char name[PATH_MAX];
    const char *output = settings->output;
    if (!output && !settings->emit_c)
        output = default_output(name, settings->files[0]);
    if (output && is_same_file(output, settings->files[0]))
        return complain(complaint, "%s is the program's own source; name another file with -o",
                        output);
    return settings->emit_c ? write_c(output, program, complaint)
                            : link_program(program, output, complaint);
}

static Status build(const Settings *settings) {
    PealProgram *program;
    Complaint complaint;
    Status status = source_compile(settings->files[0], &settings->language, &program);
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
