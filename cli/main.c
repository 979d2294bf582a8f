#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"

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
    return word[0] == '-' || strpbrk(word, "./") || access(word, F_OK) == 0;
}

int main(int argc, char **argv) {
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, a compiler that fails would have no status */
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
        return STATUS_OK;
    }
    if (strcmp(word, "--version") == 0) {
        printf("peal %s\n", peal_version());
        return STATUS_OK;
    }
    const Command *command = find_command(word);
    if (command)
        return (int)command_main(command, argc - 1, argv + 1);
    if (could_be_file(word))
        return (int)command_main(&run_command, argc, argv);
    fprintf(stderr, "peal: '%s' is neither a command nor a file; try peal --help\n", word);
    return STATUS_USAGE;
}
