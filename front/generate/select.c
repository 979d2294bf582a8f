/* The select statement. */
#include "front/generate/generator.h"

/* The re-test rule */

static bool is_repeatable(const Expr *e) {
    return !e || !(e->involves & (INVOLVES_CALL | INVOLVES_RANDOM));
}

/* All that is evaluated before the wait, but for a delay. */
static bool can_be_offered_again(const Choice *choice) {
    for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
        if (!is_repeatable(loop->value) || !is_repeatable(loop->limit))
            return false;
    const Stmt *operation = choice->operation;
    return is_repeatable(choice->guard) &&
           (!operation || (is_repeatable(operation->target) && is_repeatable(operation->value)));
}

const Stmt *generate_retested(const Stmt *loop) {
    const Stmt *first = loop->body;
    while (first && first->kind == STMT_COMPOUND)
        first = first->body;
    if (!first || first->kind != STMT_SELECT || !(loop->value->involves & INVOLVES_ACTIVE) ||
        !is_repeatable(loop->value))
        return NULL;
    for (const Choice *choice = first->alternatives->choices; choice; choice = choice->next)
        if (!can_be_offered_again(choice))
            return NULL;
    return first;
}

/* Options that the SELECT makes */

/* The milliseconds are evaluated only behind an open guard. */
static int32_t guarded_delay(Generator *g, const Choice *choice, int32_t guard) {
    if (guard == ABSENT)
        return generate_value(g, choice->delay);
    int32_t delay = emit_constant(g, choice->at, 0);
    Label closed = NEW_LABEL;
    EMIT_JUMP(g, choice->at, &closed, OP_JUMP_EQUAL_K, .a = guard);
    generate_into(g, choice->delay, delay);
    emit_label(g, closed);
    return delay;
}

/* Adds the registers that SELECT will read to the list in hand. */
static void tabulate(Generator *g, const Choice *choice, int32_t number) {
    Alternative *alternative = &g->alternatives.items[number];
    if (choice->guard) {
        alternative->guard = generate_value(g, choice->guard);
        emit_list_add(g, alternative->guard);
    }
    if (choice->kind == ALTERNATIVE_DELAY) {
        alternative->delay = guarded_delay(g, choice, alternative->guard);
        emit_list_add(g, alternative->delay);
    }
    if (choice->kind == ALTERNATIVE_ACCEPT)
        alternative->entry = generate_place(g, choice->operation->target).slot;
}

/* Options that are gathered */

typedef struct {
    const Choice *choice;
    int32_t select, alternative;
    Slots counters;
} Gathering;

static void offer(Generator *g, const Gathering *it) {
    const Choice *choice = it->choice;
    const Expr *object = choice->operation ? choice->operation->target : NULL;
    int32_t rooms = scratch_level(g), start = emit_list_start(g);
    Label closed = NEW_LABEL;
    if (choice->guard)
        generate_branch(g, choice->guard, false, &closed);
    int32_t address = object ? generate_address(g, object) : ABSENT;
    if (choice->kind == ALTERNATIVE_SEND || choice->kind == ALTERNATIVE_DELAY)
        emit_list_add(g, choice->delay ? generate_value(g, choice->delay)
                                       : generate_message(g, choice->operation));
    for (int32_t i = 0; i < it->counters.count; i++)
        emit_list_add(g, it->counters.items[i]);
    emit(g, choice->at, object ? expr_root(object) : NULL, object ? object->type : NULL,
         (Instruction){OP_OFFER, .a = address, .b = it->select, .c = emit_list_end(g, start),
                       .d = it->alternative});
    scratch_release(g, rooms);
    emit_label(g, closed);
}

static void gather(Generator *g, Gathering *it, const Stmt *replicator) {
    int32_t level = frame_level(g);
    if (replicator) {
        Sweep loop = for_open(g, replicator);
        VECTOR_PUSH(g->arena, it->counters, loop.counter);
        gather(g, it, replicator->next);
        for_close(g, replicator, loop);
    } else {
        offer(g, it);
    }
    frame_release(g, level);
}

/* Choosing */

static void add_alternatives(Generator *g, const Choice *choices, SelectInfo *select) {
    select->first_alternative = g->alternatives.count;
    for (const Choice *choice = choices; choice;
         choice = choice->next, select->alternative_count++) {
        Alternative alternative = {choice->kind,
                                   choice->operation ? choice->operation->target->type : NULL,
                                   .guard = ABSENT, .entry = ABSENT, .delay = ABSENT};
        for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
            alternative.counter_count++;
        select->has_channels |=
            choice->kind == ALTERNATIVE_SEND || choice->kind == ALTERNATIVE_RECEIVE;
        VECTOR_PUSH(g->arena, g->alternatives, alternative);
    }
}

static SelectInfo new_select(Generator *g, const Stmt *s) {
    const Alternatives *all = s->alternatives;
    SelectInfo select = {.record = frame_take(g, POOL_SELECTION),
                         .option_slots = all->option_slots,
                         .extent = all->extent ? all->extent->index : ABSENT,
                         .synchroniser =
                             all->gathers ? ABSENT : g->block->synchroniser->symbol->variable->slot,
                         .in_order = all->in_order,
                         .else_target = ABSENT,
                         .retest_target = ABSENT,
                         .mark = g->retest.statement == s ? g->retest.mark : ABSENT};
    add_alternatives(g, all->choices, &select);
    select.is_lone_accept = !all->gathers && select.alternative_count == 1 &&
                            all->choices->kind == ALTERNATIVE_ACCEPT && !all->choices->guard &&
                            select.mark == ABSENT;
    return select;
}

/* Emits all up to the alternatives' own code, and returns the select's index. */
static int32_t choose(Generator *g, const Stmt *s) {
    SelectInfo select = new_select(g, s);
    int32_t index = g->selects.count, level = frame_level(g), start = emit_list_start(g),
            number = select.first_alternative;
    int32_t first = s->alternatives->gathers ? EMIT(g, s->at, OP_GATHER, .b = index) + 1 : ABSENT;
    for (const Choice *choice = s->alternatives->choices; choice; choice = choice->next, number++) {
        if (first == ABSENT)
            tabulate(g, choice, number);
        else
            gather(g, &(Gathering){choice, index, .alternative = number}, choice->replicators);
    }
    if (select.mark != ABSENT)
        emit_list_add(g, select.mark);
    EMIT(g, s->at, OP_SELECT, .b = index, .c = emit_list_end(g, start));
    if (first != ABSENT)
        select.gathering = (CodeRange){first, g->code.count};
    EMIT(g, s->at, OP_DISPATCH, .b = index);
    frame_release(g, level);
    if (select.mark != ABSENT)
        select.retest_target = EMIT(g, s->at, OP_LOOP, .c = g->retest.top.index,
                                    .cost = emit_cost_since(g, g->retest.top));
    VECTOR_PUSH(g->arena, g->selects, select);
    return index;
}

/* What was chosen */

/* Takes any message and counters from the option. The counters come first, for they may be
 * subscripts. */
static void unpack(Generator *g, const Choice *choice, int32_t select) {
    bool receives = choice->kind == ALTERNATIVE_RECEIVE;
    int32_t level = frame_level(g), rooms = scratch_level(g), start = emit_list_start(g),
            whole = ABSENT;
    Place inbox = receives ? generate_inbox(g, choice->operation, false) : (Place){0};
    if (receives && type_is_scalar(inbox.type))
        emit_list_add(g, inbox.slot);
    else if (receives)
        whole = place_resolved(g, inbox).base;
    int32_t counter = frame_level(g);
    for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
        emit_list_add(g, frame_take(g, POOL_INTEGER));
    EMIT(g, choice->at, OP_CHOSEN, .a = whole, .b = select, .c = emit_list_end(g, start));
    for (const Stmt *loop = choice->replicators; loop; loop = loop->next)
        place_store(g, generate_place(g, loop->target), g->live.items[counter++].slot);
    if (receives)
        generate_delivery(g, choice->operation, inbox);
    scratch_release(g, rooms);
    frame_release(g, level);
}

static void generate_choice(Generator *g, const Choice *choice, int32_t select) {
    if (choice->kind == ALTERNATIVE_TERMINATE) {
        EMIT(g, choice->at, OP_END);
        return;
    }
    if (choice->replicators || choice->kind == ALTERNATIVE_RECEIVE)
        unpack(g, choice, select);
    if (choice->kind == ALTERNATIVE_ACCEPT)
        generate_rendezvous(g, choice->operation);
    generate_statements(g, choice->body);
}

void generate_select(Generator *g, const Stmt *s) {
    int32_t index = choose(g, s), alternative = g->selects.items[index].first_alternative;
    Label done = NEW_LABEL;
    for (const Choice *choice = s->alternatives->choices; choice; choice = choice->next) {
        g->alternatives.items[alternative++].target = g->code.count;
        generate_choice(g, choice, index);
        if (choice->kind != ALTERNATIVE_TERMINATE && (choice->next || s->has_else))
            emit_jump(g, choice->at, &done);
    }
    if (s->has_else) {
        g->selects.items[index].else_target = g->code.count;
        generate_statements(g, s->otherwise);
    }
    emit_label(g, done);
}
