#include "runtime/native/forms.h"

#include <stdlib.h>

#include "bytecode/liveness.h"

enum {
    /* A module's copies may have so much more bulk than its sections: those for calls that are made
     * over and over, and the rest. */
    SPARE_FOR_REPEATED = 450,
    SPARE_FOR_OTHERS = 100,
    LARGEST_WITH_LOOP = 80, /* beyond it, a call costs little beside the loop */
    MOST_PARAMETERS = 120,
    MOST_CLEARED_TWICE = 4,
    LONGEST_OPENING = 20,
    MOST_SELF_INLINED = 100, /* in bulk, over all of a routine's calls of itself */
};

/* It writes only registers or its own frame, and no other process can tell that it ran. */
static bool can_be_repeated(const Instruction *is) {
    bool only_jumps = is->op >= OP_JUMP && is->op < OP_LOOP;
    bool only_looks =
        opcode_info[is->op].roles[1] == ROLE_BASE && is->op < OP_GET_SHARED && !is_store(is);
    bool clears_little = is->op == OP_CLEAR && is->e <= MOST_CLEARED_TWICE;
    return is->op < OP_CLEAR || clears_little || only_jumps || only_looks ||
           is->op == OP_SUBSCRIPT || is->op == OP_OFFSET;
}

/* An instruction *closes* if every way from it returns with no call, loop or certain stop. */
static void find_ways_out(const Program *bytecode, const Plan *plans, const Routine *routine,
                          bool leads_out[LARGEST_COPY]) {
    bool closes[LARGEST_COPY] = {0};
    for (int32_t i = routine->end - 1; i >= routine->entry; i--) {
        const Instruction *is = &bytecode->code[i];
        bool plain = plans[i].native && callee_of(is) == ABSENT && !jumps_backward(is);
        bool all_close = plain, some_lead = false;
        for (int32_t which = 0, next; plain && (next = successor_of(bytecode, i, which)) > i;
             which++) {
            all_close &= closes[next - routine->entry];
            some_lead |= leads_out[next - routine->entry];
        }
        closes[i - routine->entry] = all_close;
        leads_out[i - routine->entry] = all_close || (some_lead && can_be_repeated(is));
    }
}

int32_t forms_find_opening(const Program *bytecode, const Plan *plans, const Routine *routine,
                           bool opens[LARGEST_COPY]) {
    bool reached[LARGEST_COPY] = {true};
    int32_t count = 0;
    find_ways_out(bytecode, plans, routine, opens);
    for (int32_t i = routine->entry; i < routine->end; i++) {
        if (!(opens[i - routine->entry] &= reached[i - routine->entry]))
            continue;
        count++;
        for (int32_t which = 0, next; (next = successor_of(bytecode, i, which)) > i; which++)
            reached[next - routine->entry] = true;
    }
    return count;
}

typedef struct {
    const Layout *layout;
    const Plan *plans;
    Forms *forms;
    int64_t bulk, room; /* of the copies */
    int32_t *copied;    /* routines, in the order in which they were chosen */
    int32_t count, followed;
} Choice;

/* A routine with a loop would run out of registers if it were inlined in itself. */
static Forms forms_worth_having(const Choice *choice, int32_t number, int64_t bulk) {
    const Program *bytecode = choice->layout->bytecode;
    const Routine *routine = &bytecode->routines[number];
    int32_t calls = 0, own_calls = 0, loops = 0;
    for (int32_t i = routine->entry; i < routine->end; i++) {
        calls += choice->plans[i].native && callee_of(&bytecode->code[i]) != ABSENT;
        own_calls += choice->plans[i].native && callee_of(&bytecode->code[i]) == number;
        loops += jumps_backward(&bytecode->code[i]);
    }
    if (loops && !own_calls && bulk > LARGEST_WITH_LOOP)
        return (Forms){0};
    bool opens[LARGEST_COPY];
    int32_t opening = calls ? forms_find_opening(bytecode, choice->plans, routine, opens) : 0;
    return (Forms){
        .has = {[FORM_COPY] = true,
                [FORM_INNER] = own_calls && !loops && own_calls * bulk <= MOST_SELF_INLINED,
                [FORM_OPENING] = opening > 0 && opening <= LONGEST_OPENING},
        .are_private = own_calls && loops};
}

static void consider(Choice *choice, int32_t index) {
    const Program *bytecode = choice->layout->bytecode;
    int32_t number = callee_of(&bytecode->code[index]);
    if (number == ABSENT || !choice->plans[index].native || choice->forms[number].has[FORM_COPY])
        return;
    const Routine *callee = &bytecode->routines[number];
    int64_t bulk = layout_bulk(choice->layout, callee->entry, callee->end);
    if (bulk > LARGEST_COPY || choice->bulk + bulk > choice->room ||
        callee->parameter_slots > MOST_PARAMETERS)
        return;
    Forms forms = forms_worth_having(choice, number, bulk);
    if (!forms.has[FORM_COPY] || (forms.are_private && bytecode->sites[index].routine != number))
        return;
    choice->bulk += bulk;
    choice->forms[number] = forms;
    choice->copied[choice->count++] = number;
}

static bool may_repeat(const Layout *layout, int32_t index) {
    const Program *bytecode = layout->bytecode;
    return layout->loop_of[index] != ABSENT ||
           callee_of(&bytecode->code[index]) == bytecode->sites[index].routine;
}

/* The module's own calls, and then those of the copies, nearest first. */
static void follow_calls(Choice *choice, Module module, bool repeating) {
    const Layout *layout = choice->layout;
    const Section *sections = layout->sections.items;
    choice->room = module.bulk + (repeating ? SPARE_FOR_REPEATED : SPARE_FOR_OTHERS);
    for (int32_t s = module.first; s < module.end; s++)
        for (int32_t i = sections[s].from; i < sections[s].to; i++)
            if (may_repeat(layout, i) == repeating)
                consider(choice, i);
    while (choice->followed < choice->count) {
        const Routine *copy = &layout->bytecode->routines[choice->copied[choice->followed++]];
        for (int32_t i = copy->entry; i < copy->end; i++)
            consider(choice, i);
    }
}

/* What is announced is not optimised, so copies would gain nothing. */
Forms *forms_choose(const Layout *layout, const Plan *plans, Module module, Variant variant) {
    size_t count = (size_t)layout->bytecode->routine_count;
    Choice choice = {.layout = layout,
                     .plans = plans,
                     .forms = calloc(count, sizeof *choice.forms),
                     .copied = calloc(count, sizeof *choice.copied)};
    if (!choice.forms || !choice.copied) {
        free(choice.forms);
        choice.forms = NULL;
    } else if (variant != VARIANT_ANNOUNCING) {
        follow_calls(&choice, module, true);
        follow_calls(&choice, module, false);
    }
    free(choice.copied);
    return choice.forms;
}
