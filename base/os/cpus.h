/* What this process may use of the machine. */
#ifndef PEAL_BASE_OS_CPUS_H
#define PEAL_BASE_OS_CPUS_H

#include <stdint.h>

/* The CPUs in the affinity mask. */
unsigned cpus_allowed(void);

/* The same, or fewer if a control group's quota pays for fewer. */
unsigned cpus_usable(void);

/* The model of the processor, or "". */
enum { CPU_NAME_BYTES = 64 };
void cpus_name(char name[CPU_NAME_BYTES]);

/* The machine's memory in bytes, or less if a control group sets a limit. */
uint64_t memory_usable(void);

/* The lowest ratio, rounded up, of the two numbers in the file `name` (or its only number) in
 * `group` and each group above it under `mount`. UINT64_MAX if none of them sets one. */
uint64_t cgroup_limit(const char *mount, const char *group, const char *name);

#endif
