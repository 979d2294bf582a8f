#include "cli/cli.h"

static Status compare(const Settings *settings) {
    fprintf(stderr, "peal: this build cannot compare %s yet\n", settings->files[0]);
    return STATUS_USAGE;
}

const Command compare_command = {"compare", "FILE...", "time programs side by side",
                                 FLAGS_LANGUAGE | FLAGS_ENGINE | FLAGS_RACE_FREE | FLAGS_COMPARE,
                                 compare};
