#include "observe/schedule/subject.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "runtime/core/program.h"

const char *const signal_words[] = {"urgent", "wait", "return", "continue", NULL};
const char *const nested_words[] = {"release", "keep", "global", NULL};
const char *const backup_words[] = {"as written", "on", "off", NULL};

void subject_print_language(FILE *out, const PealLanguage *language) {
    if (language->std_1984)
        fputs(" --std 1984", out);
    if (language->signal != PEAL_SIGNAL_URGENT)
        fprintf(out, " --signal %s", signal_words[language->signal]);
    if (language->nested != PEAL_NESTED_RELEASE)
        fprintf(out, " --nested %s", nested_words[language->nested]);
    if (language->backup != PEAL_BACKUP_AS_WRITTEN)
        fprintf(out, " --nested-backup %s", backup_words[language->backup]);
}

uint64_t subject_fingerprint(const Subject *subject) {
    const PealLanguage *language = &subject->language;
    const char *source = subject->program->bytecode->source;
    const uint8_t flags[] = {language->std_1984, (uint8_t)language->signal,
                             (uint8_t)language->nested, (uint8_t)language->backup,
                             subject->allow_races | subject->any_timing << 1};
    uint64_t hash =
        XXH64(flags, sizeof flags, subject->max_steps ^ recipe_hash(&subject->program->recipe));
    return XXH64(source, strlen(source), XXH64(subject->input.bytes, subject->input.length, hash));
}

Text text_copy(const char *bytes, size_t length) {
    Text copy = {calloc(length + 1, 1), length};
    if (copy.bytes && length)
        memcpy(copy.bytes, bytes, length);
    return copy;
}
