/* Compiled modules, kept between runs. Any of its files may be deleted at any time. */
#ifndef PEAL_RUNTIME_NATIVE_CACHE_H
#define PEAL_RUNTIME_NATIVE_CACHE_H

#include "runtime/native/plan.h"
#include "runtime/native/toolchain.h"

typedef struct {
    unsigned char bytes[16];
} Digest;

typedef struct {
    char path[PATH_MAX];
} Cache;

/* Of all that the compiled code depends on. */
Digest cache_key(const PealProgram *program, Variant variant, const Toolchain *toolchain);
Digest cache_key_of_module(Digest of_program, int32_t module);

/* Fails if there is no such folder, or another user could write to it. */
bool cache_open(Cache *cache, bool create, Complaint *complaint);

/* The open file for a key, if it is whole and only this user could have written it. Else NULL. */
FILE *cache_find(const Cache *cache, Digest key);

/* Seals a file from a workshop inside the cache, moves it into place in one step, and makes room.
 */
void cache_keep(const Cache *cache, Digest key, const char *path);

#endif
