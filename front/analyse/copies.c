/* Warns of a value parameter that was meant to be a var parameter: one that serves as a semaphore,
 * and one that is given a value which nothing goes on to use. */
#include "front/analyse/analyse.h"

static void advise_var(Compiler *c, Diagnostic *warning, const Symbol *copy) {
    const Symbol *declared = copy->heading ? copy->heading : copy;
    report_hint(c, warning, "%swrite 'var %s' on line %d%s",
                declared->follows_var ? "each 'var' covers only one name: " : "", declared->name,
                declared->at.line, copy->heading ? ", and in each accept" : "");
}

/* Semaphores */

static const Flow *copied_semaphore(const Symbol *copy) {
    const Flow *flow = symbol_originals(copy);
    while (flow && !(flow->from->fate & USES_OF_SEMAPHORE))
        flow = flow->next_in;
    return flow;
}

/* A routine may well take the first value of a semaphore for processes of its own. */
static void check_semaphore(Compiler *c, const Symbol *copy) {
    if (!(copy->fate & USES_OF_SEMAPHORE) || (copy->is_lent && !copied_semaphore(copy)))
        return;
    advise_var(c,
               report_warning(c, copy->at,
                              "semaphore passed by value: '%s' is a copy, so 'wait' and 'signal' "
                              "never reach the caller's",
                              copy->name),
               copy);
}

/* Assignments */

/* A routine within the owner's may run at any time. */
static int32_t latest_time(const Access *access, int32_t index) {
    return access->in == access->variable->block ? index : INT32_MAX;
}

static int32_t earliest_time_after(const Access *access) {
    return access->in == access->variable->block ? access->first_after : 0;
}

/* A symbol's last_need is just past the last access that uses its value, or 0. */
static void find_last_needs(const Model *model) {
    for (int32_t i = 0; i < model->accesses.count; i++) {
        const Access *access = &model->accesses.items[i];
        int32_t need = latest_time(access, i + 1);
        if ((access_effect(access) & ~USE_WRITE) && need > access->variable->last_need)
            access->variable->last_need = need;
    }
}

/* A routine that also uses what it is passed may have been given the copy to spoil. */
static bool is_lost(const Access *access) {
    const Symbol *copy = access->variable;
    return symbol_is_copy(copy) && symbol_originals(copy) && access_effect(access) == USE_WRITE &&
           !access->counts && !copy->is_lent && !(copy->fate & USES_OF_SEMAPHORE) &&
           copy->last_need <= earliest_time_after(access);
}

static void report_lost(Compiler *c, const Access *access) {
    Symbol *copy = access->variable;
    const Flow *original = symbol_originals(copy);
    Diagnostic *warning =
        report_warning(c, *access->at,
                       "lost assignment: '%s' is a copy, so '%s', which %s passes, does not change",
                       copy->name, original->from->name, report_line(c, original->at, *access->at));
    advise_var(c, warning, copy);
    if (warning)
        copy->last_need = INT32_MAX; /* once is enough */
}

void analyse_copies(Compiler *c, const Model *model) {
    for (int32_t i = 0; i < model->symbols.count; i++)
        if (symbol_is_copy(model->symbols.items[i]))
            check_semaphore(c, model->symbols.items[i]);
    find_last_needs(model);
    for (int32_t i = 0; i < model->accesses.count; i++)
        if (is_lost(&model->accesses.items[i]))
            report_lost(c, &model->accesses.items[i]);
}
