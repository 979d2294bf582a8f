/* What happens to a var parameter happens to every variable that is passed to it, so a fate spreads
 * against the flow of references. */
#include "front/analyse/analyse.h"

typedef struct {
    Arena *arena;
    Symbols changed;
} Fates;

static void befall(Fates *fates, Symbol *variable, unsigned uses) {
    if ((variable->fate | uses) == variable->fate)
        return;
    variable->fate |= uses;
    VECTOR_PUSH(fates->arena, fates->changed, variable);
}

/* A copy of a variable is no use as a semaphore, except to processes of its own routine. So where
 * it is one all the same, the variable was meant, and that fate spreads against copies too. */
static void pass_back(Fates *fates, const Symbol *parameter) {
    for (const Flow *flow = parameter->flows_in; flow; flow = flow->next_in)
        befall(fates, flow->from, parameter->fate);
    for (const Flow *flow = symbol_originals(parameter); flow && !parameter->is_lent;
         flow = flow->next_in)
        befall(fates, flow->from, parameter->fate & USES_OF_SEMAPHORE);
}

void analyse_fates(Compiler *c, const Model *model) {
    Fates fates = {.arena = c->scratch};
    for (int32_t i = 0; i < model->accesses.count; i++)
        befall(&fates, model->accesses.items[i].variable, access_effect(&model->accesses.items[i]));
    while (fates.changed.count > 0)
        pass_back(&fates, VECTOR_POP(fates.changed));
}
