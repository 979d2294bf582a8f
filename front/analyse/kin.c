/* Shared variables are *akin* if references link them, so that an access to one may reach another.
 * Native code can claim a place (runtime/native/claims.h) only if all who write it keep to that
 * protocol, as only a shared store does. So a set that has any other writer gets no number. */
#include "front/analyse/analyse.h"

/* Such as a signal, an update, an atomic statement, or a monitor's restore. */
static bool has_other_writers(const Symbol *variable) {
    bool guarded = false;
    for (int32_t i = 0; i < symbol_parts(variable).count; i++)
        guarded |= variable->parts[i].guarded;
    return guarded || variable->fate & USES_OF_SEMAPHORE || variable->type->holds_atomic ||
           variable->type->holds_object || variable->block->kind == ROUTINE_MONITOR_BODY;
}

static void join(Compiler *c, Symbols *kin, Symbol *variable) {
    if (variable->shared && !variable->has_kin_found)
        VECTOR_PUSH(c->scratch, *kin, variable);
    variable->has_kin_found = true;
}

static Symbols kin_of(Compiler *c, Symbol *variable) {
    Symbols kin = {0};
    join(c, &kin, variable);
    for (int32_t i = 0; i < kin.count; i++) {
        for (const Flow *flow = kin.items[i]->flows_out; flow; flow = flow->next_out)
            join(c, &kin, flow->to);
        for (const Flow *flow = kin.items[i]->flows_in; flow; flow = flow->next_in)
            join(c, &kin, flow->from);
    }
    return kin;
}

void analyse_kin(Compiler *c, const Model *model) {
    int32_t count = 0;
    for (int32_t i = 0; i < model->accesses.count; i++) {
        Symbols kin = kin_of(c, model->accesses.items[i].variable);
        bool claimable = kin.count > 0;
        for (int32_t j = 0; j < kin.count; j++)
            claimable &= !has_other_writers(kin.items[j]);
        count += claimable;
        for (int32_t j = 0; claimable && j < kin.count; j++)
            kin.items[j]->kin = count;
    }
}
