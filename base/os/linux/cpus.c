#include "base/os/cpus.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CGROUP_MOUNT "/sys/fs/cgroup"

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* "max" and "-1" both mean no limit. */
static uint64_t read_ratio(const char *path) {
    char line[64];
    FILE *file = fopen(path, "re");
    if (!file)
        return UINT64_MAX;
    bool got = fgets(line, sizeof line, file) != NULL;
    (void)fclose(file);
    char *rest = line;
    long long amount = got ? strtoll(line, &rest, 10) : 0;
    if (amount <= 0)
        return UINT64_MAX;
    long long period = strtoll(rest, NULL, 10);
    return (uint64_t)(period > 0 ? (amount - 1) / period + 1 : amount);
}

uint64_t cgroup_limit(const char *mount, const char *group, const char *name) {
    uint64_t limit = UINT64_MAX;
    for (int length = (int)strlen(group); length >= 0; length--) {
        if (group[length] != '/' && group[length] != '\0')
            continue;
        char path[PATH_MAX];
        if (snprintf(path, sizeof path, "%s%.*s/%s", mount, length, group, name) < PATH_MAX)
            limit = least(limit, read_ratio(path));
    }
    return limit;
}

/* A limit of this process's group in the unified hierarchy. */
static uint64_t own_limit(const char *name) {
    char line[PATH_MAX];
    uint64_t limit = UINT64_MAX;
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file)
        return limit;
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        if (strncmp(line, "0::", 3) == 0)
            limit = cgroup_limit(CGROUP_MOUNT, line + 3, name);
    }
    (void)fclose(file);
    return limit;
}

/* Version 1, as a container sees it. */
static uint64_t legacy_cpu_limit(void) {
    uint64_t quota = read_ratio(CGROUP_MOUNT "/cpu/cpu.cfs_quota_us");
    if (quota == UINT64_MAX)
        return quota;
    return (quota - 1) / read_ratio(CGROUP_MOUNT "/cpu/cpu.cfs_period_us") + 1;
}

unsigned cpus_allowed(void) {
    cpu_set_t mask;
    if (sched_getaffinity(0, sizeof mask, &mask) == 0)
        return (unsigned)CPU_COUNT(&mask);
    long online = sysconf(_SC_NPROCESSORS_ONLN); /* more CPUs than a cpu_set_t holds */
    return online > 0 ? (unsigned)online : 1;
}

unsigned cpus_usable(void) {
    return (unsigned)least(cpus_allowed(), least(own_limit("cpu.max"), legacy_cpu_limit()));
}

void cpus_name(char name[CPU_NAME_BYTES]) {
    name[0] = '\0';
    FILE *facts = fopen("/proc/cpuinfo", "re");
    if (!facts)
        return;
    for (char line[256]; fgets(line, sizeof line, facts);)
        if (sscanf(line, "model name : %63[ -~]", name) == 1)
            break;
    fclose(facts);
}

uint64_t memory_usable(void) {
    uint64_t physical = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t legacy = read_ratio(CGROUP_MOUNT "/memory/memory.limit_in_bytes");
    return least(physical, least(own_limit("memory.max"), legacy));
}
