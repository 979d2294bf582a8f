/* A few words on what a process does. They read only what an observer may read on threads. */
#ifndef PEAL_STRESS_TRACE_WORDS_H
#define PEAL_STRESS_TRACE_WORDS_H

#include "runtime/run.h"
#include "stress/trace/log.h"

/* The step that it is about to take: "writes Count := 3". Returns what kind of step that is. */
RecordKind words_for_step(FILE *out, const Run *run, const Process *process);

/* What it is blocked on, in words that stay true for as long as it is. */
void words_for_wait(FILE *out, const Run *run, const Process *process);

/* Buffer.Put */
void words_for_entry(FILE *out, const Program *bytecode, int32_t entry);

#endif
