/* Positions in the source, for messages. */
#ifndef PEAL_RUNTIME_REPORT_POSITION_H
#define PEAL_RUNTIME_REPORT_POSITION_H

#include "bytecode/line.h"
#include "runtime/core/run.h"

/* FILE:LINE */
void describe_line(FILE *out, const Program *bytecode, SourceLine line);
void describe_position(FILE *out, const Run *run, const Instruction *at);

/* FILE:LINE: LABEL: , in colour if that is wanted. */
void describe_heading(FILE *out, const Run *run, const Instruction *at, const char *label);

/* The instruction's line, behind its number, with marks under its expression or statement. */
void describe_excerpt(FILE *out, const Run *run, const Instruction *at);

/* The text of a line, behind its number. */
void describe_source(FILE *out, const Program *bytecode, SourceLine line);

#endif
