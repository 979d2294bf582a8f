/* Every flag is one row of `flags`, from which come both the parsing and the help. */
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "cli/cli.h"
#include "cli/files.h"

typedef enum {
    FLAG_RUNS,
    FLAG_SEEDS,
    FLAG_TIME,
    FLAG_MAX_STEPS,
    FLAG_ANY_TIMING,
    FLAG_OUTCOMES,
    FLAG_LIVENESS,
    FLAG_NO_REDUCTION,
    FLAG_MAX_STATES,
    FLAG_TIME_LIMIT,
    FLAG_WORKER_COUNTS,
    FLAG_REPEATS,
    FLAG_SVG,
    FLAG_ALLOW_RACES,
    FLAG_FIRST,
    FLAG_FULL,
    FLAG_SAVE,
    FLAG_WERROR,
    FLAG_JSON,
    FLAG_MERGE,
    FLAG_WORKERS,
    FLAG_SEED,
    FLAG_STATS,
    FLAG_SOURCE,
    FLAG_TRACE,
    FLAG_MAX_PROCESSES,
    FLAG_MEMORY,
    FLAG_ENGINE,
    FLAG_OUTPUT,
    FLAG_EMIT_C,
    FLAG_SANITIZE,
    FLAG_TSAN,
    FLAG_RACE_FREE,
    FLAG_DEFINE,
    FLAG_INCLUDE,
    FLAG_STD,
    FLAG_SIGNAL,
    FLAG_NESTED,
    FLAG_NESTED_BACKUP,
    FLAG_HELP,
    FLAG_COUNT
} FlagId;

enum { OPERAND_CODE = 1, FIRST_FLAG_CODE = 256, HELP_COLUMN = 26 };

typedef struct {
    const char *name;
    const char
        *argument; /* NULL; a number if `most` is set; other capitals, text; or a|word|list */
    unsigned sets;
    const char *help;
    uint64_t least, most;
} Flag;

static const Flag flags[FLAG_COUNT] = {
    [FLAG_RUNS] = {"runs", "N", FLAGS_STRESS, "run the seeds 1 to N", 1, INT64_MAX},
    [FLAG_SEEDS] = {"seeds", "A..B", FLAGS_STRESS, "run the seeds A to B", 0, 0},
    [FLAG_TIME] = {"time", "S", FLAGS_STRESS,
                   "stop after S seconds (default: 3, if no seeds are named)", 0, 0},
    [FLAG_MAX_STEPS] = {"max-steps", "N", FLAGS_STRESS,
                        "cut a run off after N steps (default: 1000000)", 1, INT32_MAX},
    [FLAG_ANY_TIMING] = {"any-timing", NULL, FLAGS_STRESS,
                         "let delays and time-outs run out at any point", 0, 0},
    [FLAG_OUTCOMES] = {"outcomes", NULL, FLAGS_VERIFY,
                       "go on past hazards, and list every status and output", 0, 0},
    [FLAG_LIVENESS] = {"liveness", NULL, FLAGS_VERIFY, "look for starvation and livelock too", 0,
                       0},
    [FLAG_NO_REDUCTION] = {"no-reduction", NULL, FLAGS_VERIFY,
                           "try every order, even of steps that cannot affect each other", 0, 0},
    [FLAG_MAX_STATES] = {"max-states", "N", FLAGS_VERIFY, "give up after N states", 1, INT64_MAX},
    [FLAG_TIME_LIMIT] = {"time", "S", FLAGS_VERIFY, "give up after S seconds", 0, 0},
    [FLAG_WORKER_COUNTS] = {"workers", "N,N...", FLAGS_COMPARE,
                            "time on each of these numbers of threads", 1, PEAL_MAX_WORKERS},
    [FLAG_REPEATS] = {"runs", "N", FLAGS_COMPARE, "time each program N times on each", 1, 100000},
    [FLAG_SVG] = {"svg", "OUT", FLAGS_COMPARE, "draw a chart in OUT", 0, 0},
    [FLAG_ALLOW_RACES] = {"allow-races", NULL, FLAGS_SEARCH, "do not report data races", 0, 0},
    [FLAG_FIRST] = {"first", NULL, FLAGS_SEARCH, "stop at the first hazard", 0, 0},
    [FLAG_FULL] = {"full", NULL, FLAGS_SEARCH | FLAGS_REPLAY,
                   "tell every step, not only those that matter", 0, 0},
    [FLAG_SAVE] = {"save", "OUT", FLAGS_SEARCH, "save the worst hazard's schedule, for peal replay",
                   0, 0},
    [FLAG_WERROR] = {"werror", NULL, FLAGS_CHECK, "give status 3 for a warning too", 0, 0},
    [FLAG_JSON] = {"json", NULL, FLAGS_SEARCH | FLAGS_COMPARE | FLAGS_CHECK,
                   "print the report as JSON, on standard output", 0, 0},
    [FLAG_MERGE] = {"merge", NULL, FLAGS_STRESS,
                    "join the reports in FILE..., which must cover any --seeds or --runs", 0, 0},
    [FLAG_WORKERS] = {"workers", "N", FLAGS_RUN | FLAGS_SEARCH,
                      "run on N threads (default: one for each CPU)", 1, PEAL_MAX_WORKERS},
    [FLAG_SEED] = {"seed", "N", FLAGS_RUN, "run on one thread, in the order that N decides", 0,
                   UINT64_MAX},
    [FLAG_STATS] = {"stats", NULL, FLAGS_RUN, "count processes, switches, steals and more", 0, 0},
    [FLAG_SOURCE] = {"source", "FILE", FLAGS_REPLAY,
                     "follow the schedule through this edited copy of its program", 0, 0},
    [FLAG_TRACE] = {"trace", "OUT", FLAGS_TRACE | FLAGS_REPLAY,
                    "draw the run in OUT.html, or in OUT.json for Perfetto", 0, 0},
    [FLAG_MAX_PROCESSES] = {"max-processes", "N", FLAGS_RUN | FLAGS_SEARCH,
                            "allow N processes at once (default: 30000000)", 1, INT32_MAX},
    [FLAG_MEMORY] = {"memory", "MB", FLAGS_RUN | FLAGS_SEARCH,
                     "use at most so much (default: half of all)", 1, INT32_MAX},
    [FLAG_ENGINE] = {"engine", "auto|interp|native", FLAGS_ENGINE,
                     "interpret, compile to native code, or do each in its time (default)", 0, 0},
    [FLAG_OUTPUT] = {"output", "OUT", FLAGS_BUILD, "or -o OUT (default: FILE without its ending)",
                     0, 0},
    [FLAG_EMIT_C] = {"emit-c", NULL, FLAGS_BUILD, "print the generated C instead", 0, 0},
    [FLAG_SANITIZE] = {"sanitize", "thread", FLAGS_BUILD,
                       "report races between processes, with ThreadSanitizer", 0, 0},
    [FLAG_TSAN] = {"tsan", NULL, FLAGS_STRESS, "run on real threads under ThreadSanitizer instead",
                   0, 0},
    [FLAG_RACE_FREE] = {"race-free", NULL, FLAGS_RACE_FREE,
                        "promise no data race, for faster shared variables", 0, 0},
    [FLAG_DEFINE] = {"define", "NAME=VALUE", FLAGS_LANGUAGE | FLAGS_REPLAY,
                     "or -D: give a constant of the main block another value", 0, 0},
    [FLAG_INCLUDE] = {"include", "FOLDER", FLAGS_LANGUAGE | FLAGS_REPLAY,
                      "or -I: seek units there too", 0, 0},
    [FLAG_STD] = {"std", "1984", FLAGS_LANGUAGE, "allow only the 1984 language, with its limits", 0,
                  0},
    [FLAG_SIGNAL] = {"signal", "urgent|wait|return|continue", FLAGS_LANGUAGE,
                     "the discipline of monitors that name none", 0, 0},
    [FLAG_NESTED] = {"nested", "release|keep|global", FLAGS_LANGUAGE,
                     "what a blocked process does with its outer monitors", 0, 0},
    [FLAG_NESTED_BACKUP] = {"nested-backup", "on|off", FLAGS_LANGUAGE,
                            "back monitors up at a blocked nested call, whatever $B says", 0, 0},
    [FLAG_HELP] = {"help", NULL, ~0U, "print this", 0, 0},
};

/* Of the flags that also go by one letter. */
static const char letters[FLAG_COUNT] = {
    [FLAG_OUTPUT] = 'o', [FLAG_DEFINE] = 'D', [FLAG_INCLUDE] = 'I', [FLAG_HELP] = 'h'};

/* `value` is the number, or the word's index in the list. */
static void apply(Settings *settings, FlagId flag, const char *text, uint64_t value) {
    switch (flag) {
    case FLAG_RUNS:
        settings->search.runs = value;
        break;
    case FLAG_MAX_STEPS:
        settings->search.max_steps = value;
        break;
    case FLAG_ANY_TIMING:
        settings->search.any_timing = true;
        break;
    case FLAG_OUTCOMES:
        settings->search.outcomes = true;
        break;
    case FLAG_LIVENESS:
        settings->search.liveness = true;
        break;
    case FLAG_NO_REDUCTION:
        settings->search.no_reduction = true;
        break;
    case FLAG_MAX_STATES:
        settings->search.max_states = value;
        break;
    case FLAG_REPEATS:
        settings->compare.runs = value;
        break;
    case FLAG_SVG:
        settings->compare.svg = text;
        break;
    case FLAG_ALLOW_RACES:
        settings->search.allow_races = true;
        break;
    case FLAG_FIRST:
        settings->search.first = true;
        break;
    case FLAG_FULL:
        settings->search.full = true;
        break;
    case FLAG_SAVE:
        settings->search.save = text;
        break;
    case FLAG_WERROR:
        settings->check.werror = true;
        break;
    case FLAG_JSON:
        settings->search.json = settings->compare.json = settings->check.json = true;
        break;
    case FLAG_MERGE:
        settings->search.merge = true;
        break;
    case FLAG_WORKERS:
        settings->options.workers = (unsigned)value;
        break;
    case FLAG_SEED:
        settings->options.seeded = true;
        settings->options.seed = value;
        break;
    case FLAG_STATS:
        settings->statistics = true;
        break;
    case FLAG_SOURCE:
        settings->source = text;
        break;
    case FLAG_TRACE:
        settings->trace = text;
        break;
    case FLAG_MAX_PROCESSES:
        settings->options.max_processes = (int64_t)value;
        break;
    case FLAG_MEMORY:
        settings->options.max_memory = (int64_t)value << 20;
        break;
    case FLAG_ENGINE:
        settings->options.engine = (PealEngine)value;
        break;
    case FLAG_OUTPUT:
        settings->output = text;
        break;
    case FLAG_TSAN:
    case FLAG_SANITIZE:
        settings->sanitize = true;
        break;
    case FLAG_EMIT_C:
        settings->emit_c = true;
        break;
    case FLAG_RACE_FREE:
        settings->language.race_free = true;
        break;
    case FLAG_STD:
        settings->language.std_1984 = true;
        break;
    case FLAG_SIGNAL:
        settings->language.signal = (PealSignal)value;
        break;
    case FLAG_NESTED:
        settings->language.nested = (PealNested)value;
        break;
    case FLAG_NESTED_BACKUP:
        settings->language.backup = value == 0 ? PEAL_BACKUP_ON : PEAL_BACKUP_OFF;
        break;
    default:
        break;
    }
}

__attribute__((format(printf, 2, 3))) static Status misuse(const Command *command,
                                                           const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char problem[LONGEST_ESCAPED];
    escape_vformat(problem, sizeof problem, format, arguments);
    va_end(arguments);
    fprintf(stderr, "peal: %s\ntry %s%s --help\n", problem, command->operands ? "peal " : "",
            escaped(command->name).text);
    return STATUS_USAGE;
}

static bool parse_number(const Flag *flag, const char *text, uint64_t *value) {
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    return isdigit((unsigned char)text[0]) && !*end && errno == 0 && *value >= flag->least &&
           *value <= flag->most;
}

static bool parse_word(const Flag *flag, const char *text, uint64_t *value) {
    *value = 0;
    for (const char *word = flag->argument; *word; ++*value) {
        size_t length = strcspn(word, "|");
        if (length == strlen(text) && strncmp(word, text, length) == 0)
            return true;
        word += length + (word[length] == '|');
    }
    return false;
}

static Status take_seeds(const Command *command, SearchSettings *search, const char *text) {
    static const Flag seed = {.most = INT64_MAX};
    const char *dots = strstr(text, "..");
    char first[32] = "";
    if (dots && dots - text < (ptrdiff_t)sizeof first)
        memcpy(first, text, (size_t)(dots - text));
    search->has_seeds = dots && parse_number(&seed, first, &search->first_seed) &&
                        parse_number(&seed, dots + 2, &search->last_seed) &&
                        search->first_seed <= search->last_seed;
    if (search->has_seeds)
        return STATUS_OK;
    return misuse(command, "--seeds takes A..B, where 0 <= A <= B < 2^63, not '%s'", text);
}

static Status take_time(const Command *command, SearchSettings *search, const char *text) {
    char *end;
    search->seconds = strtod(text, &end);
    if (!*end && !text[strspn(text, "0123456789.")] && search->seconds > 0)
        return STATUS_OK;
    return misuse(command, "--time takes a number of seconds above 0, not '%s'", text);
}

static bool add_worker_count(CompareSettings *compare, const char *text, size_t length) {
    char digits[32] = "";
    uint64_t count;
    if (length < sizeof digits)
        memcpy(digits, text, length);
    if (compare->worker_count == MAX_WORKER_COUNTS ||
        !parse_number(&flags[FLAG_WORKER_COUNTS], digits, &count))
        return false;
    for (int i = 0; i < compare->worker_count; i++)
        if (compare->workers[i] == count)
            return false;
    compare->workers[compare->worker_count++] = (unsigned)count;
    return true;
}

static Status take_worker_counts(const Command *command, CompareSettings *compare,
                                 const char *text) {
    compare->worker_count = 0;
    for (const char *at = text; add_worker_count(compare, at, strcspn(at, ",")); at++) {
        at += strcspn(at, ",");
        if (!*at)
            return STATUS_OK;
    }
    return misuse(
        command, "--workers takes up to %d different numbers from 1 to %d, such as 1,2,4, not '%s'",
        MAX_WORKER_COUNTS, PEAL_MAX_WORKERS, text);
}

/* Blanks around the name mean nothing. Whether those of the value do is for its type to say. */
static Status take_definition(const Command *command, Recipe *given, const char *text) {
    const char *start = text + strspn(text, " \t");
    size_t length = strcspn(start, "= \t");
    const char *equals = start + length + strspn(start + length, " \t");
    if (!length || *equals != '=')
        return misuse(command, "-D takes NAME=VALUE, such as N=10, not '%s'", text);
    char *name = strndup(start, length);
    bool taken = name && recipe_define(given, &(PealDefinition){name, equals + 1}, 1);
    free(name);
    return taken ? STATUS_OK : complain_of_memory();
}

static Status take_folder(const Command *command, Settings *settings, const char *text) {
    if (!*text)
        return misuse(command, "-I takes a folder, but was given an empty name");
    return ARRAY_PUSH(&settings->folders, text) ? STATUS_OK : complain_of_memory();
}

static bool takes_path(const Flag *flag) {
    return strcmp(flag->argument, "OUT") == 0;
}

static bool takes_word(const Flag *flag) {
    return flag->argument && !isupper((unsigned char)flag->argument[0]);
}

static Status take_flag(const Command *command, Settings *settings, FlagId id, const char *text) {
    const Flag *flag = &flags[id];
    uint64_t value = 0;
    if (id == FLAG_DEFINE)
        return take_definition(command, &settings->given, text);
    if (id == FLAG_INCLUDE)
        return take_folder(command, settings, text);
    if (id == FLAG_WORKER_COUNTS)
        return take_worker_counts(command, &settings->compare, text);
    if (id == FLAG_SEEDS || id == FLAG_TIME || id == FLAG_TIME_LIMIT)
        return (id == FLAG_SEEDS ? take_seeds : take_time)(command, &settings->search, text);
    if (flag->most && !parse_number(flag, text, &value))
        return misuse(command, "--%s takes a number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                      flag->name, flag->least, flag->most, text);
    if (takes_word(flag) && !parse_word(flag, text, &value))
        return misuse(command, "--%s takes %s, not '%s'", flag->name, flag->argument, text);
    if (flag->argument && takes_path(flag) && names_a_program(text))
        return misuse(
            command,
            "--%s takes a file to write, but '%s' has the name of a program, or is a link to one",
            flag->name, text);
    apply(settings, id, text, value);
    return STATUS_OK;
}

static Status print_help(const Command *command) {
    if (!command->operands)
        printf("usage: %s [FLAG...]\n\nThis is %s.\n\n", command->name, command->summary);
    else
        printf("usage: peal %s [FLAG...] %s\n\n%c%s. A FILE of - is standard input.\n\n",
               command->name, command->operands, toupper(command->summary[0]),
               command->summary + 1);
    for (const Flag *flag = flags; flag < flags + FLAG_COUNT; flag++) {
        if (!(flag->sets & command->flags))
            continue;
        int width = printf("  --%s %s", flag->name, flag->argument ? flag->argument : "");
        if (width >= HELP_COLUMN)
            putchar('\n');
        printf("%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : HELP_COLUMN, "", flag->help);
    }
    return flush_output();
}

/* What getopt_long is told. The letters start with "-" to have the files in their places, even
 * under POSIXLY_CORRECT. */
typedef struct {
    struct option words[FLAG_COUNT + 1];
    char letters[sizeof "-:" + 2 * (size_t)FLAG_COUNT];
} Options;

static void list_options(const Command *command, Options *options) {
    struct option *word = options->words;
    char *letter = stpcpy(options->letters, "-:");
    for (int id = 0; id < FLAG_COUNT; id++) {
        if (!(flags[id].sets & command->flags))
            continue;
        *word++ =
            (struct option){flags[id].name, flags[id].argument ? required_argument : no_argument,
                            NULL, FIRST_FLAG_CODE + id};
        if (letters[id])
            letter += sprintf(letter, flags[id].argument ? "%c:" : "%c", letters[id]);
    }
}

/* FLAG_COUNT if it is the code of none. */
static FlagId flag_of(int code) {
    if (code >= FIRST_FLAG_CODE)
        return (FlagId)(code - FIRST_FLAG_CODE);
    const char *letter = code ? memchr(letters, code, FLAG_COUNT) : NULL;
    return letter ? (FlagId)(letter - letters) : FLAG_COUNT;
}

/* getopt_long takes any unambiguous start of a flag's name, which a later flag would spoil. */
static bool is_abbreviation(const char *word, const char *name) {
    return word[1] == '-' && strcspn(word + 2, "=") < strlen(name);
}

/* `code` is what getopt_long made of `word`. */
static Status take_option(const Command *command, Settings *settings, int code, const char *word) {
    FlagId id = flag_of(code == ':' || code == '?' ? optopt : code);
    if (id == FLAG_COUNT || !(flags[id].sets & command->flags))
        return misuse(command, "%s has no flag %s", command->name, word);
    if (is_abbreviation(word, flags[id].name))
        return misuse(command, "%s has no flag %s; did you mean --%s?", command->name, word,
                      flags[id].name);
    if (code == ':')
        return misuse(command, "%s needs a value", word);
    if (code == '?')
        return misuse(command, "--%s takes no value", flags[id].name);
    return take_flag(command, settings, id, optarg);
}

static Status check_settings(const Command *command, const Settings *settings) {
    if (!command->operands && settings->file_count > 0)
        return misuse(command, "%s takes only flags, but was given '%s'", command->name,
                      settings->files[0]);
    if (command->operands && settings->file_count == 0)
        return misuse(command, "%s needs a file", command->name);
    if (settings->file_count > 1 && !settings->search.merge && !strstr(command->operands, "..."))
        return misuse(command, "%s takes one file, but was given '%s' and '%s'", command->name,
                      settings->files[0], settings->files[1]);
    const SearchSettings *search = &settings->search;
    if (settings->sanitize && (search->has_seeds || search->save || search->merge ||
                               search->allow_races || search->max_steps || search->any_timing))
        return misuse(command,
                      "--tsan looks for races on real threads, so it cannot go with "
                      "--seeds, --save, --merge, --max-steps, --any-timing or --allow-races");
    if (settings->options.seeded && settings->options.workers)
        return misuse(command, "--seed runs on one thread, so it cannot go with --workers");
    if (search->first && search->outcomes)
        return misuse(command, "--outcomes goes on past hazards, so it cannot go with --first");
    if (search->runs && search->has_seeds)
        return misuse(command, "--runs and --seeds both name the seeds, so give only one");
    if (search->merge && (search->seconds > 0 || search->save))
        return misuse(command, "--merge runs nothing, so it takes no --time or --save");
    if (command->flags & FLAGS_REPLAY && !settings->source &&
        (settings->given.definitions.count || settings->folders.count))
        return misuse(command,
                      "a schedule holds its units and definitions, so -D and -I need --source");
    return STATUS_OK;
}

/* Otherwise what goes there is only said on the side, and may be thrown away. */
static bool reports_on_standard_error(const Settings *settings) {
    bool makes_output = settings->command->flags & (FLAGS_RUN | FLAGS_BUILD | FLAGS_COMPARE);
    return settings->statistics || !(makes_output || settings->search.json);
}

/* No command has succeeded if its report was lost. */
static Status perform(const Settings *settings) {
    Status status = settings->command->perform(settings);
    if (status != STATUS_OK)
        return status;
    return ferror(stderr) && reports_on_standard_error(settings) ? STATUS_USAGE : flush_output();
}

/* The files are gathered at the start of argv, over words that have been read. */
static Status read_and_perform(Settings *settings, int argc, char **argv) {
    const Command *command = settings->command;
    Options options = {0};
    list_options(command, &options);
    for (int at = optind, code;
         (code = getopt_long(argc, argv, options.letters, options.words, NULL)) != -1;
         at = optind) {
        if (flag_of(code) == FLAG_HELP)
            return print_help(command);
        if (code == OPERAND_CODE)
            settings->files[settings->file_count++] = optarg;
        else if (take_option(command, settings, code, argv[at]) != STATUS_OK)
            return STATUS_USAGE;
    }
    while (optind < argc) /* those after -- */
        settings->files[settings->file_count++] = argv[optind++];
    settings->surroundings = (PealSurroundings){
        .definitions = settings->given.definitions.items,
        .definition_count = settings->given.definitions.count,
        .search_files = true,
        .folders = settings->folders.items,
        .folder_count = settings->folders.count,
    };
    Status status = check_settings(command, settings);
    return status == STATUS_OK ? perform(settings) : status;
}

Status command_main(const Command *command, int argc, char **argv) {
    Settings settings = {.command = command, .files = argv + 1};
    Status status = read_and_perform(&settings, argc, argv);
    recipe_free(&settings.given);
    free(settings.folders.items);
    return status;
}
