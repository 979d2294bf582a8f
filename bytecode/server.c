#include "bytecode/server.h"

#include "bytecode/liveness.h"

static bool waits_only_for_partners(const Program *program, const Instruction *at) {
    const SelectInfo *select = &program->selects[at->b];
    for (int32_t i = 0; i < select->alternative_count; i++)
        if (program->alternatives[select->first_alternative + i].kind == ALTERNATIVE_DELAY)
            return false;
    return select->else_target == ABSENT;
}

static bool only_serves(const Program *program, const Routine *routine) {
    for (int32_t i = routine->entry, last_select = ABSENT; i < routine->end; i++) {
        const Instruction *at = &program->code[i];
        last_select = at->op == OP_SELECT ? i : last_select;
        if (at->op == OP_SELECT ? !waits_only_for_partners(program, at)
                                : is_endless_loop(at) && last_select < at->c)
            return false;
    }
    return true;
}

static bool register_outlives_rendezvous(const Liveness *liveness, int32_t slot) {
    const Program *program = liveness->bytecode;
    int32_t number = register_in_slot(program, liveness->routine, slot);
    for (int32_t i = liveness->routine->entry; i < liveness->routine->end; i++)
        if ((program->code[i].op == OP_SELECT || program->code[i].op == OP_REPLY) &&
            liveness_needs(liveness, i, number))
            return true;
    return false;
}

static bool outlives_rendezvous(const Liveness *liveness, const Variable *variable) {
    for (int32_t i = 0; !variable->in_memory && i < variable->length; i++)
        if (register_outlives_rendezvous(liveness, variable->slot + i))
            return true;
    return variable->in_memory && code_range_has(variable->scope, liveness->routine->entry);
}

bool server_study(Server *server, const Program *program, const Routine *routine) {
    Liveness liveness;
    *server = (Server){.only_serves = only_serves(program, routine)};
    if (!liveness_compute_essential(&liveness, program, routine))
        return false;
    bool fits = true;
    for (int32_t i = 0; i < routine->variable_count; i++) {
        const Variable *variable = &program->variables[routine->first_variable + i];
        bool has_extent = variable->kind == VARIABLE_DESCRIPTOR && i >= routine->parameter_count &&
                          *variable->name;
        if ((variable_is_data(variable) || has_extent) && outlives_rendezvous(&liveness, variable))
            fits &= ARRAY_PUSH(&server->memory, variable);
    }
    liveness_free(&liveness);
    return fits;
}
