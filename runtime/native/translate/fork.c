/* Lazy cobegins: see lazy.h. In the C, `fork` is the cobegin's own notes and `note` a launch's,
 * and `noted` is a copy of n->lazy.
 *
 * Whatever stops leaves the notes as they are, so nothing here has to tidy up. */
#include "runtime/native/forks.h"
#include "runtime/native/lazy.h"
#include "runtime/native/translate/line.h"

enum { LAUNCH_COST = 12, DEAREST_CHILD = 1000 };

static const Routine *routine_launched(Line line, int32_t launch) {
    const Program *bytecode = line.emitter->bytecode;
    return &bytecode->routines[bytecode->code[launch].b];
}

static void open_notes(Line line) {
    emit_c(line.emitter, "if (%s",
           line.emitter->bytecode->uses[OP_ENTER] ? "RARELY(*n->holds) || " : "");
    emit_c(line.emitter,
           "RARELY(n->lazy - 1 >= MOST_NOTES) && (n->lazy || DECLINES(go_lazy(n)))) ");
    then_interpret(line);
    emit_c(line.emitter,
           "fork = NEXT_NOTES(); fork[NOTE_COBEGIN] = %d; fork[NOTE_PARENT_FRAME] = (Word)f; "
           "fork[NOTE_RUNNING] = 0; note = fork + NOTES_OF_COBEGIN; n->lazy = noted += "
           "NOTES_OF_COBEGIN;",
           line.index);
}

/* Copies each argument that a launcher keeps, from where the notes refer to `base`, which is laid
 * out as its frame is. The notes then refer to the copy. */
static void copy_arguments(Line line, const Routine *routine, const char *base) {
    const Variable *parameters = &line.emitter->bytecode->variables[routine->first_variable];
    const Variable *copy = parameters + routine->parameter_count;
    for (int32_t i = 0; routine->kind == ROUTINE_LAUNCHER && i < routine->parameter_count; i++) {
        if (parameters[i].kind != VARIABLE_ARGUMENT)
            continue;
        emit_c(line.emitter,
               "note[%d] = (Word)__builtin_memcpy(%s + %d, (Byte *)note[%d], %d * sizeof *f); ",
               parameters[i].slot, base, copy->slot, parameters[i].slot, copy->length);
        copy++;
    }
}

static void note_launch(Line line, ForkShape shape) {
    const Program *bytecode = line.emitter->bytecode;
    const Routine *routine = routine_launched(line, line.index);
    int32_t notes = lazy_notes_for(bytecode, routine), length = routine->end - routine->entry;
    if (shape.repeats) {
        emit_c(line.emitter, "if (RARELY(noted > MOST_NOTES)) ");
        then_interpret(line);
    }
    emit_c(line.emitter, "note[0] = %d; ", line.index);
    for (int32_t i = 0; i < routine->parameter_slots; i++)
        emit_c(line.emitter, "note[%d] = %w; ", HEADER_SLOTS + i,
               list_members(bytecode, line.is->c)[i]);
    copy_arguments(line, routine, "note");
    emit_c(line.emitter, "note += %d; n->lazy = noted += %d; budget -= %d;", notes, notes,
           LAUNCH_COST + (length < DEAREST_CHILD ? length : DEAREST_CHILD));
}

static void call_child(Line line, int32_t launch) {
    const Emitter *emitter = line.emitter;
    const Routine *routine = routine_launched(line, launch);
    emit_c(emitter, "fork[NOTE_RUNNING] = note - fork; ");
    copy_arguments(line, routine, "callee");
    print_call((Line){emitter, &emitter->bytecode->code[launch], launch, NULL}, 0);
    emit_c(emitter, "if (HAS_STOPPED) { ");
    emit_spill(emitter, line.index + 1, ABSENT);
    emit_c(emitter, "return called; } budget = called.budget; note += %d; ",
           lazy_notes_for(emitter->bytecode, routine));
}

static void call_children(Line line, ForkShape shape) {
    const Emitter *emitter = line.emitter;
    emit_c(emitter, "note = fork + NOTES_OF_COBEGIN; ");
    if (shape.repeats)
        emit_c(emitter,
               "Word count = 0; for (; note < n->notes + n->lazy; count++) switch (*note) { "
               "default: __builtin_unreachable(); ");
    for (int32_t i = shape.cobegin; i < shape.coend; i++) {
        if (emitter->bytecode->code[i].op != OP_LAUNCH)
            continue;
        if (shape.repeats)
            emit_c(emitter, "case %d: ", i);
        call_child(line, i);
        if (shape.repeats)
            emit_c(emitter, "break; ");
    }
    emit_c(emitter, shape.repeats ? "} *n->lazy_ends += count; " : "*n->lazy_ends += %d; ",
           shape.launches);
}

/* The children all have their first frames in one place, with room below for a record. */
static void run_children(Line line, ForkShape shape) {
    const Emitter *emitter = line.emitter;
    int32_t used = emitter->routine->frame_slots, wanted = LODGING_SLOTS + shape.frame_slots;
    emit_c(emitter, "if (RARELY(f + %k > n->limit) || CANNOT_PAY(0)) { ", (int64_t)used + wanted);
    emit_spill(emitter, line.index, ABSENT);
    emit_c(emitter, "if (budget <= 0) PAUSE(%d); ", line.index);
    emit_c(emitter, "called = n->fork(n, f, %d, budget, fork, %d); ", line.index, wanted);
    emit_c(emitter, "if (HAS_STOPPED) return called; budget = called.budget; } else { ");
    emit_c(emitter, "callee = f + %d; fork[NOTE_CHILD_FRAME] = (Word)callee; ",
           used + LODGING_SLOTS);
    call_children(line, shape);
    emit_c(emitter, "}");
}

void translate_fork(Line line) {
    if (line.is->op == OP_COBEGIN) {
        open_notes(line);
        return;
    }
    ForkShape shape = fork_shape(line.emitter->bytecode, plan_of(line)->lazy_from);
    if (line.is->op == OP_LAUNCH)
        note_launch(line, shape);
    else if (line.is->op == OP_COEND)
        run_children(line, shape);
    else
        emit_c(line.emitter, shape.repeats ? "n->lazy = fork - n->notes;" : "n->lazy -= %d;",
               shape.notes);
}

/* A child's result is shared, by the text. But if its parent is lazy too, it needs no ordering. */
void translate_shared_store(Line line) {
    const Emitter *emitter = line.emitter;
    bool may_be_own = line.is->b >= 0 && emitter->variant == VARIANT_THREADS && !emitter->hoisted;
    if (may_be_own) {
        around_address(line, "if (IS_OWN(", ")) ");
        around_address(line, "*", " = %w; else { ");
    }
    translate_access(line);
    emit_c(emitter, may_be_own ? " }" : "");
}
