#include "runtime/report/partners.h"

#include <stdlib.h>

#include "bytecode/liveness.h"
#include "runtime/core/operation.h"
#include "runtime/core/stack.h"
#include "sync/channel.h"
#include "sync/team.h"

static bool may_serve(const Run *run, int32_t index, const Verb *verb, const void *stand_in) {
    Operation it = operation_foreseen(run, &run->bytecode->code[index], 0);
    return (it.verb == verb || it.verb == &verb_close) && (!it.object || it.object == stand_in);
}

static bool leads_on(const Partners *partners, int32_t index) {
    const Program *bytecode = partners->run->program->bytecode;
    const Instruction *at = &bytecode->code[index];
    for (int32_t which = 0, next; (next = successor_of(bytecode, index, which)) != ABSENT; which++)
        if (partners->leads_there[next])
            return true;
    return opcode_info[at->op].roles[1] == ROLE_ROUTINE &&
           partners->leads_there[bytecode->routines[at->b].entry];
}

/* A routine mostly calls earlier ones, and its jumps mostly go forward. */
static bool spread_back(Partners *partners) {
    const Program *bytecode = partners->run->bytecode;
    bool spread = false;
    for (int32_t number = 0; number < bytecode->routine_count; number++)
        for (int32_t i = bytecode->routines[number].end; i-- > bytecode->routines[number].entry;)
            if (!partners->leads_there[i] && leads_on(partners, i))
                spread = partners->leads_there[i] = true;
    return spread;
}

bool partners_find(Partners *partners, const Run *run, const Process *waiter, const Verb *verb,
                   const void *channel) {
    *partners = (Partners){run, waiter, calloc((size_t)run->bytecode->code_count, sizeof(bool))};
    if (!partners->leads_there)
        return false;
    const void *stand_in = object_stand_in(run, waiter, channel);
    for (int32_t i = 0; i < run->bytecode->code_count; i++)
        partners->leads_there[i] = may_serve(run, i, verb, stand_in);
    while (spread_back(partners))
        continue;
    return true;
}

/* An ancestor cannot go on before the waiter has. */
static bool is_or_awaits(const Waiter *process, const Waiter *waiter) {
    while (waiter != process && waiter->team && process->state == WAIT_COEND)
        waiter = waiter->team->parent;
    return waiter == process;
}

static bool has_way_there(const Partners *partners, const Process *process) {
    const Run *run = partners->run;
    if (partners->leads_there[process->pc - run->bytecode->code])
        return true;
    for (Frame frame = frame_caller(run, frame_innermost(run, process)); frame.slots;
         frame = frame_caller(run, frame))
        if (partners->leads_there[frame.at - run->bytecode->code + 1])
            return true;
    return false;
}

bool partners_include(const Partners *partners, const Process *process) {
    return has_way_there(partners, process) &&
           !is_or_awaits(&process->waiter, &partners->waiter->waiter);
}

void partners_free(Partners *partners) {
    free(partners->leads_there);
}
