/* What runs within atomic statements, in their own text or through calls. */
#include "front/analyse/analyse.h"
#include "front/analyse/graph.h"

enum { MOST_CALLS_NAMED = 8 };

static const char *blocking_primitive(Opcode op) {
    switch (op) {
    case OP_DELAY:
        return "'delay'";
    case OP_SUSPEND:
        return "'suspendme'";
    case OP_RESUME:
        return "'makeready'";
    case OP_TRANSFER:
        return "'transfer'";
    default:
        return NULL;
    }
}

const char *stmt_blocking_part(const Stmt *s) {
    switch (s->kind) {
    case STMT_READ:
    case STMT_READ_BLOCK:
        return "input";
    case STMT_COBEGIN:
        return "'cobegin'";
    case STMT_LAUNCH:
        return NULL;
    case STMT_SEMAPHORE:
        return s->op == OP_WAIT ? "'wait'" : "'signal'";
    case STMT_EVENT:
        return "an operation on an event";
    case STMT_WHEN:
        return "'when'";
    case STMT_PRIMITIVE:
        return blocking_primitive(s->op);
    default:
        return s->kind > STMT_COBEGIN ? "synchronisation with other processes" : NULL;
    }
}

/* Rules */

/* For each block, the last call of a shortest chain to it from an atomic statement, or NULL. What
 * lies beyond an entry into a monitor is no news. */
static const Call **find_chains(Compiler *c, const Model *model) {
    const Call **via = arena_allocate(c->scratch, (size_t)model->blocks.count * sizeof(Call *));
    Blocks queue = {0};
    for (int32_t next = -model->blocks.count; next < queue.count; next++) {
        const Block *block =
            next < 0 ? model->blocks.items[next + model->blocks.count] : queue.items[next];
        for (const Call *call = block->calls; call; call = call->next_out) {
            if (call->kind != CALL_PLAIN || via[call->callee->index] ||
                (next < 0 && !call->in_atomic))
                continue;
            via[call->callee->index] = call;
            VECTOR_PUSH(c->scratch, queue, call->callee);
        }
    }
    return via;
}

/* It is told at the call in the statement's own text, since the routine may be sound elsewhere. */
static void report_chain(Compiler *c, const Call **via, const Deed *deed) {
    const Call *call = via[deed->in->index];
    const char *chain = "";
    for (int named = 1; !call->in_atomic; named++, call = via[call->caller->index])
        if (named < MOST_CALLS_NAMED)
            chain =
                arena_format(c->scratch, "calls '%s', which %s", call->callee->symbol->name, chain);
        else if (named == MOST_CALLS_NAMED)
            chain = arena_format(c->scratch, "through other routines %s", chain);
    report_hint(c,
                report_error(c, *call->at,
                             "cannot block here: an atomic step calls '%s', which %shas %s on %s",
                             call->callee->symbol->name, chain, deed->what,
                             report_line(c, *deed->at, *call->at)),
                "make the call before the statement, or after it");
}

static bool position_is_within(Position inner, Position outer) {
    return inner.file == outer.file && !position_before(inner, outer) &&
           position_before(inner, position_after(outer));
}

static void report_blocking(Compiler *c, const Model *model) {
    const Call **via = find_chains(c, model);
    bool *is_told = graph_new_set(c, model);
    const Position *last = NULL;
    for (int32_t i = 0; i < model->deeds.count; i++) {
        const Deed *deed = &model->deeds.items[i];
        if (!deed->what || (last && position_is_within(*deed->at, *last)))
            continue;
        if (deed->in_atomic) {
            last = deed->at;
            report_hint(
                c,
                report_error(c, *deed->at,
                             "cannot block here: %s may not stand within 'atomic' or 'when'",
                             deed->what),
                "do it before the statement, or after it");
        } else if (via[deed->in->index] && !is_told[deed->in->index]) {
            is_told[deed->in->index] = true;
            report_chain(c, via, deed);
        }
    }
}

/* What processes do in them. The main program has nobody to keep out. */

static void find_blocks(Compiler *c, const Model *model) {
    bool *set = graph_new_set(c, model);
    for (int32_t i = 0; i < model->blocks.count; i++)
        for (const Call *call = model->blocks.items[i]->calls; call; call = call->next_out)
            set[call->callee->index] |= call->in_atomic && call->caller->processes != NO_PROCESS;
    graph_close(c, model, set, TO_CALLEES);
    for (int32_t i = 0; i < model->blocks.count; i++)
        model->blocks.items[i]->in_atomic = set[i];
}

void analyse_atomics(Compiler *c, Model *model) {
    report_blocking(c, model);
    find_blocks(c, model);
    for (int32_t i = 0; i < model->deeds.count; i++) {
        const Deed *deed = &model->deeds.items[i];
        model->guards_output |= !deed->what && deed->in->processes != NO_PROCESS &&
                                (deed->in_atomic || deed->in->in_atomic);
    }
}
