/* The instructions that the runtime runs for native code, which then goes on without a stop. */
#ifndef PEAL_RUNTIME_NATIVE_SERVICE_H
#define PEAL_RUNTIME_NATIVE_SERVICE_H

#include "runtime/core/run.h"

/* Finds its operands in `frame`, puts any result there, and charges the worker as the interpreter
 * would. If that would fault or block, it changes nothing and returns false. */
typedef bool Service(Core *core, Process *process, const Instruction *instruction, Slot *frame);

/* NULL if there is none. */
Service *service_of(const Instruction *instruction);

#endif
