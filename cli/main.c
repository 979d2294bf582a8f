#include <string.h>

#include "base/escape.h"
#include "base/os/stream.h"
#include "cli/cli.h"
#include "cli/files.h"

static const Command *const commands[] = {
    &run_command,    &check_command,  &build_command,   &stress_command,
    &verify_command, &replay_command, &compare_command, NULL};

static void print_help(FILE *out) {
    fputs("Peal runs programs in CLANG, a concurrent Pascal, on all cores.\n\n"
          "usage: peal COMMAND [FLAG...] FILE\n"
          "       peal FILE              the same as peal run FILE\n\ncommands:\n",
          out);
    for (const Command *const *command = commands; *command; command++)
        fprintf(out, "  %-9s%s\n", (*command)->name, (*command)->summary);
    fputs("\n`peal COMMAND --help` lists a command's flags. `peal --version` prints the version.\n"
          "\nexit status: 0 fine, 1 run-time error, 2 usage or unreadable file, 3 compile error,\n"
          "             4 deadlock, 5 race, 6 search incomplete\n",
          out);
}

static const Command *find_command(const char *name) {
    const Command *const *command = commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}

static bool could_be_file(const char *word) {
    return word[0] == '-' || strpbrk(word, "./") || file_facts(word).kind != FILE_MISSING;
}

int main(int argc, char **argv) {
    streams_prepare();
    if (argc < 2) {
        print_help(stderr);
        return STATUS_USAGE;
    }
    const char *word = argv[1];
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0) {
        const Command *topic = argc > 2 ? find_command(argv[2]) : NULL;
        if (topic)
            return (int)command_main(topic, 2, (char *[]){argv[0], "--help", NULL});
        print_help(stdout);
        return (int)flush_output();
    }
    if (strcmp(word, "--version") == 0) {
        printf("peal %s\n", peal_version());
        return (int)flush_output();
    }
    const Command *command = find_command(word);
    if (command)
        return (int)command_main(command, argc - 1, argv + 1);
    if (could_be_file(word))
        return (int)command_main(&run_command, argc, argv);
    fprintf(stderr, "peal: '%s' is neither a command nor a file; try peal --help\n",
            escaped(word).text);
    return STATUS_USAGE;
}
