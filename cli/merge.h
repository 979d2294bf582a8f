/* peal stress --merge: one report from those of many shards. */
#ifndef PEAL_CLI_MERGE_H
#define PEAL_CLI_MERGE_H

#include "cli/cli.h"
#include "stress/report.h"

/* Fills an empty report in, sorted, with the seeds that no shard ran as `missing`. They must have
 * had any definitions that are given. If it fails it has said why. */
bool merge_shards(Report *whole, const Settings *settings);

/* Whether --seeds or --runs named the whole search, and the shards did not do all of it. */
bool merge_falls_short(const Report *whole, const Settings *settings);

#endif
