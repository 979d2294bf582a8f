#include "bytecode/listing.h"

#include <inttypes.h>
#include <string.h>

#include "bytecode/liveness.h"

static void list_registers(Listing *listing, const int32_t *list) {
    LISTING_ADD(listing, "(");
    for (int32_t i = 1; i <= list[0]; i++)
        LISTING_ADD(listing, "%sr%d", i > 1 ? " " : "", list[i]);
    LISTING_ADD(listing, ")");
}

static void list_operand(Listing *listing, OperandRole role, int32_t operand) {
    const Program *program = listing->program;
    if (role == ROLE_BASE && operand < 0)
        LISTING_ADD(listing, "%s", operand == BASE_FRAME ? "frame" : "globals");
    else if (role == ROLE_IN || role == ROLE_OUT || role == ROLE_INOUT || role == ROLE_BASE)
        LISTING_ADD(listing, "r%d", operand);
    else if (role == ROLE_INS || role == ROLE_OUTS)
        list_registers(listing, &program->lists[operand]);
    else if (role == ROLE_ROUTINE)
        LISTING_ADD(listing, "%s", program->routines[operand].name);
    else if (role == ROLE_MONITOR)
        LISTING_ADD(listing, "%s", program->monitors[operand].name);
    else
        LISTING_ADD(listing, "%d", operand);
}

static bool mentions_constant(const char *meaning) {
    for (const char *k = meaning; (k = strstr(k, " k")); k++)
        if (k[2] == '\0' || k[2] == ',')
            return true;
    return false;
}

void listing_add_instruction(Listing *listing, int32_t index) {
    const Instruction *instruction = &listing->program->code[index];
    const Site *site = &listing->program->sites[index];
    const OpcodeInfo *info = &opcode_info[instruction->op];
    LISTING_ADD(listing, "%5d  %6d  %s", site->line, index, info->name);
    if (instruction->stride > 1)
        LISTING_ADD(listing, " stride=%d", instruction->stride);
    if (is_guarded(instruction) && !is_guarded_access(instruction))
        LISTING_ADD(listing, " guarded");
    for (int i = 0; i < OPERAND_COUNT; i++) {
        if (operand_of(instruction, i) == ABSENT)
            continue;
        LISTING_ADD(listing, " %c=", 'a' + i);
        list_operand(listing, info->roles[i], operand_of(instruction, i));
    }
    if (instruction->k || mentions_constant(info->meaning))
        LISTING_ADD(listing, " k=%" PRId64, instruction->k);
    if (instruction->cost)
        LISTING_ADD(listing, " cost=%d", instruction->cost);
    if (site->variable != ABSENT && *listing->program->variables[site->variable].name)
        LISTING_ADD(listing, "  ; %s", listing->program->variables[site->variable].name);
    LISTING_ADD(listing, "\n");
}

void listing_add_heading(Listing *listing, const Routine *routine) {
    LISTING_ADD(listing, "%s of %s, with a frame of %d:\n",
                routine->kind == ROUTINE_LAUNCHER ? "launcher" : "bytecode", routine->name,
                routine->frame_slots);
}
