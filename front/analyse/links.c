/* A nested routine takes a link to its parent's frame only if it, or something that it declares or
 * calls, has to reach beyond its own. In a monitor that has several instances, the links of every
 * routine lead on to the instance. */
#include "front/analyse/analyse.h"

typedef struct {
    Arena *arena;
    Blocks newly_linked;
} Linker;

static void add_link(Linker *linker, Block *block) {
    Symbol *link = block->link = ARENA_NEW(linker->arena, Symbol);
    *link = (Symbol){.kind = SYMBOL_VARIABLE,
                     .name = "",
                     .at = block->symbol->at,
                     .block = block,
                     .frame = block,
                     .storage = VARIABLE_LINK,
                     .is_formal = true};
    VECTOR_PUSH(linker->arena, linker->newly_linked, block);
}

/* Gives `from` a chain of links up to the frame of an enclosing routine. */
static void connect(Linker *linker, Block *from, const Block *owner) {
    for (Block *block = from; block != owner; block = block->parent) {
        if (!block->link)
            add_link(linker, block);
        block->link->in_memory |= block != from;
    }
}

void analyse_links(Compiler *c, const Model *model) {
    Linker linker = {.arena = c->scratch};
    for (int32_t i = 0; i < model->blocks.count; i++) {
        Block *block = model->blocks.items[i];
        if (block->monitor && block->monitor->is_instantiated)
            connect(&linker, block, block == block->monitor ? block->parent : block->monitor);
    }
    linker.newly_linked.count = 0;
    for (int32_t i = 0; i < model->accesses.count; i++) {
        const Access *access = &model->accesses.items[i];
        const Block *owner = access->variable->frame;
        if (owner->kind != ROUTINE_MAIN)
            connect(&linker, access->in, owner);
    }
    while (linker.newly_linked.count > 0) {
        const Block *callee = VECTOR_POP(linker.newly_linked);
        for (const Call *call = callee->callers; call; call = call->next_in)
            connect(&linker, call->caller, callee->parent);
    }
}
