#include "runtime/native/emit.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/embed.h"
#include "runtime/native/hoist.h"
#include "runtime/native/translate/translate.h"

EMBED(native_prelude, PEAL_PRELUDE_PATH);

static void emit_pause_if_spent(const Emitter *emitter, int32_t index) {
    emit_c(emitter, "if (RARELY(budget <= 0)) { ");
    emit_spill(emitter, index, ABSENT);
    emit_c(emitter, "PAUSE(%d); }", index);
}

static void emit_heading(const Emitter *emitter, const Routine *routine) {
    emit_c(emitter, "static %sNativeResult ",
           plan_inlines(emitter->bytecode, routine) ? "inline __attribute__((always_inline)) "
                                                    : "");
    emit_routine_name(emitter, routine);
    emit_c(emitter, "(Native *n, Word *f, int at, Word budget");
    for (int32_t slot = HEADER_SLOTS; slot < HEADER_SLOTS + routine->parameter_slots; slot++)
        emit_c(emitter, ", %s p%d",
               is_real_register(emitter->bytecode, routine, slot) ? "double" : "Word", slot);
    emit_c(emitter, ")");
}

static void emit_file_name(const Emitter *emitter, int32_t file) {
    const char *name = emitter->bytecode->files[file].shown_name;
    emit_c(emitter, " ");
    emit_string(emitter->out, name, strlen(name));
}

/* Every line of a routine belongs to some line of the program, for debuggers and profilers. */
static void mark_line(const Emitter *emitter, int32_t index) {
    const Site *site = &emitter->bytecode->sites[index];
    emit_c(emitter, "#line %d", site->line);
    if (emitter->bytecode->file_count > 1)
        emit_file_name(emitter, site->file);
    emit_c(emitter, "\n");
}

static void begin_line(const Emitter *emitter, int32_t index) {
    mark_line(emitter, index);
    emit_c(emitter, "    ");
}

static void emit_declarations(const Emitter *emitter) {
    begin_line(emitter, emitter->routine->entry);
    emit_c(emitter, "NativeResult called; Word t, *callee, *const g = n->globals;");
    emit_registers(emitter);
    emit_c(emitter, "\n");
}

static void emit_doors(const Emitter *emitter) {
    begin_line(emitter, emitter->routine->entry);
    emit_c(emitter, "if (RARELY(at)) switch (at) {\n");
    for (int32_t i = emitter->routine->entry; i < emitter->routine->end; i++) {
        if (!emitter->plans[i].door)
            continue;
        begin_line(emitter, i);
        emit_c(emitter, "case %d: ", i);
        emit_reload(emitter, i);
        emit_c(emitter, "goto L%d;\n", i);
    }
    begin_line(emitter, emitter->routine->entry);
    emit_c(emitter, "default: __builtin_unreachable(); }\n");
}

static void emit_arrival_by_call(const Emitter *emitter) {
    const Routine *routine = emitter->routine;
    begin_line(emitter, routine->entry);
    for (int32_t slot = HEADER_SLOTS; slot < HEADER_SLOTS + routine->parameter_slots; slot++) {
        bool in_memory = register_in_slot(emitter->bytecode, routine, slot) == ABSENT;
        bool real = is_real_register(emitter->bytecode, routine, slot);
        emit_c(emitter,
               in_memory ? "f[%d] = p%d; "
               : real    ? "%r = p%d; "
                         : "%a(p%d); ",
               slot, slot);
    }
    if (emitter->plans[routine->entry].pays)
        emit_pause_if_spent(emitter, routine->entry);
    emit_c(emitter, "\n");
}

/* Opens a block, in which what is foreseen of code[N] is called vN. */
static void emit_hoisted_checks(const Emitter *emitter, int32_t top, int32_t round) {
    emit_c(emitter, "{ Word round = %r; ", round);
    for (int32_t i = top; i < emitter->plans[top].hoisted_to; i++)
        translate_hoisted_check(emitter, i);
}

static void emit_prepayment(const Emitter *emitter, int32_t top) {
    const Instruction *step = emitter->hoisted;
    bool up = step->op == OP_FOR_UP;
    emit_c(emitter, "if (OUTSIDE(%r, %r, %d)) goto C%d; ", up ? step->b : step->a,
           up ? step->a : step->b, MOST_PREPAID_ROUNDS, top);
    emit_pause_if_spent(emitter, top);
    emit_c(emitter, " budget -= t * %d; ", step->cost);
}

/* Checks the first and the last of the rounds that remain, and runs a copy of the loop that need
 * not check those things again. If one fails, the ordinary loop that follows finds out whether and
 * where that is a fault. */
static void emit_hoisted_loop(Emitter emitter, int32_t top) {
    int32_t end = emitter.plans[top].hoisted_to;
    emitter.hoisted = &emitter.bytecode->code[end];
    emit_hoisted_checks(&emitter, top, emitter.hoisted->a);
    emit_c(&emitter, "} ");
    emit_hoisted_checks(&emitter, top, emitter.hoisted->b);
    if (emitter.plans[top].prepaid)
        emit_prepayment(&emitter, top);
    for (int32_t i = top; i <= end; i++) {
        emit_c(&emitter, "\n");
        begin_line(&emitter, i);
        if (emitter.plans[i].target)
            emit_c(&emitter, "%l: ", i);
        translate_instruction(&emitter, i);
    }
    emit_c(&emitter, " goto L%d; }\n", end + 1);
    begin_line(&emitter, top);
    emit_c(&emitter, "C%d: ", top);
}

/* Where each line of a file starts, from 1. */
typedef const char **LineStarts;

static void emit_body(const Emitter *emitter, const LineStarts *lines) {
    const Site *sites = emitter->bytecode->sites;
    for (int32_t i = emitter->routine->entry; i < emitter->routine->end; i++) {
        if (i == emitter->routine->entry || sites[i].line != sites[i - 1].line ||
            sites[i].file != sites[i - 1].file)
            emit_quotation(emitter, lines[sites[i].file][sites[i].line]);
        begin_line(emitter, i);
        if (emitter->plans[i].target || emitter->plans[i].door)
            emit_c(emitter, "L%d: ", i);
        if (emitter->plans[i].hoisted_to)
            emit_hoisted_loop(*emitter, i);
        translate_instruction(emitter, i);
        emit_c(emitter, "\n");
    }
}

static void emit_way_in(const Emitter *emitter) {
    emit_c(emitter, "static NativeResult into%d(Native *n, Word *f, int at, Word budget) { return ",
           emitter->routine->entry);
    emit_routine_name(emitter, emitter->routine);
    emit_c(emitter, "(n, f, at, budget");
    for (int32_t i = 0; i < emitter->routine->parameter_slots; i++)
        emit_c(emitter, ", 0");
    emit_c(emitter, "); }\n");
}

static bool emit_routine(Emitter *emitter, const Routine *routine, const LineStarts *lines) {
    bool ready = emitter_begin_routine(emitter, routine);
    if (ready) {
        emit_c(emitter, "\n");
        mark_line(emitter, routine->entry);
        emit_heading(emitter, routine);
        emit_c(emitter, " {\n");
        emit_declarations(emitter);
        emit_doors(emitter);
        emit_arrival_by_call(emitter);
        emit_body(emitter, lines);
        emit_c(emitter, "}\n");
        mark_line(emitter, routine->entry);
        emit_way_in(emitter);
    }
    emitter_end_routine(emitter);
    return ready;
}

static void emit_door_table(const Emitter *emitter) {
    const Program *bytecode = emitter->bytecode;
    emit_c(emitter, "\nstatic const NativeDoor doors[] = {\n");
    for (int32_t i = 0; i < bytecode->code_count; i++)
        if (emitter->plans[i].door)
            emit_c(emitter, "    {%d, into%d},\n", i,
                   bytecode->routines[bytecode->sites[i].routine].entry);
    emit_c(emitter, "    {0, 0}\n};\nconst NativeModule peal_module = {doors};\n");
}

static LineStarts index_lines(const char *source) {
    size_t count = 2;
    for (const char *at = source; (at = strchr(at, '\n')); at++)
        count++;
    LineStarts lines = malloc(count * sizeof *lines);
    for (size_t i = 0; lines && i < count; i++)
        lines[i] = i < 2 ? source : strchr(lines[i - 1], '\n') + 1;
    return lines;
}

static bool index_files(const Program *bytecode, LineStarts *lines) {
    for (int32_t i = 0; i < bytecode->file_count; i++)
        if (!(lines[i] = index_lines(bytecode->files[i].text)))
            return false;
    return true;
}

static bool emit_routines(Emitter *emitter, const LineStarts *lines,
                          const _Atomic bool *abandoned) {
    const Program *bytecode = emitter->bytecode;
    const Routine *end = bytecode->routines + bytecode->routine_count;
    for (const Routine *routine = bytecode->routines; routine < end; routine++) {
        if (plan_compiles(routine)) {
            emit_heading(emitter, routine);
            emit_c(emitter, ";\n");
        }
    }
    emit_c(emitter, "\n#line 1");
    emit_file_name(emitter, MAIN_FILE);
    emit_c(emitter, "\n");
    for (const Routine *routine = bytecode->routines; routine < end; routine++)
        if (*abandoned || (plan_compiles(routine) && !emit_routine(emitter, routine, lines)))
            return false;
    return true;
}

bool emit_module(FILE *out, const PealProgram *program, Variant variant,
                 const _Atomic bool *abandoned) {
    Plan *plans = plan_instructions(program->bytecode, variant);
    if (plans)
        hoist_checks(program->bytecode, plans, variant);
    LineStarts *lines = calloc((size_t)program->bytecode->file_count, sizeof *lines);
    Emitter emitter = {.out = out,
                       .program = program,
                       .bytecode = program->bytecode,
                       .variant = variant,
                       .plans = plans};
    fprintf(out, "%s\n", native_prelude);
    bool done = plans && lines && index_files(program->bytecode, lines) &&
                emit_routines(&emitter, lines, abandoned);
    if (done)
        emit_door_table(&emitter);
    for (int32_t i = 0; lines && i < program->bytecode->file_count; i++)
        free(lines[i]);
    free(lines);
    free(plans);
    return done;
}
