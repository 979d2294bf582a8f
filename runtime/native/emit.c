#include "runtime/native/emit.h"

#include <string.h>

#include "runtime/native/hoist.h"
#include "runtime/native/translate/translate.h"

void emit_heading(const Emitter *emitter) {
    const Routine *routine = emitter->routine;
    bool inlined = emitter->form > FORM_COPY ||
                   (emitter->form == FORM_COPY && plan_inlines(emitter->bytecode, routine));
    emit_c(emitter, "static %sNativeResult ", inlined ? "INLINED " : "");
    emit_function_name(emitter, routine, emitter->form);
    if (emitter->form == FORM_SECTION) {
        emit_c(emitter, "(Native *n, Word *f, int at, Word budget)");
        return;
    }
    emit_c(emitter, "(Native *n, Word *f, Word budget");
    for (int32_t slot = HEADER_SLOTS; slot < HEADER_SLOTS + routine->parameter_slots; slot++)
        emit_c(emitter, ", %s p%d",
               is_real_register(emitter->bytecode, routine, slot) ? "double" : "Word", slot);
    emit_c(emitter, ")");
}

void emit_file_name(const Emitter *emitter, int32_t file) {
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
    begin_line(emitter, emitter->from);
    emit_c(emitter, "NativeResult called; Word t, brief = 0, noted, *fork, *note, *callee, *const "
                    "g = n->globals;");
    emit_registers(emitter);
    emit_c(emitter, "\n");
}

/* The C compiler lays the code out for the way in from the top, which every call takes. */
static void emit_entrances(const Emitter *emitter) {
    begin_line(emitter, emitter->from);
    emit_c(emitter, "switch (__builtin_expect(at, %d)) {\n", emitter->from);
    for (int32_t i = emitter->from; i < emitter->to; i++) {
        if (!emitter->plans[i].entrance)
            continue;
        begin_line(emitter, i);
        emit_c(emitter, "case %d: ", i);
        emit_reload(emitter, i);
        emit_c(emitter, "goto L%d;\n", i);
    }
    begin_line(emitter, emitter->from);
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
    emit_c(emitter, "\n");
}

/* Checks the first and the last of the rounds that remain, and runs a copy of the loop that need
 * not check those things again. If one fails, the ordinary loop that follows finds out whether and
 * where that is a fault. */
static void emit_hoisted_loop(Emitter emitter, int32_t top) {
    int32_t end = emitter.plans[top].hoisted_to;
    emitter.hoisted = &emitter.bytecode->code[end];
    emit_c(&emitter, "{ ");
    translate_hoisted_heading(&emitter);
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

static void begin_instruction(const Emitter *emitter, int32_t index) {
    const Site *site = &emitter->bytecode->sites[index];
    if (index == emitter->from || site->line != site[-1].line || site->file != site[-1].file)
        emit_quotation(emitter, emitter->lines[site->file][site->line]);
    begin_line(emitter, index);
    if (emitter->plans[index].target || emitter->plans[index].entrance)
        emit_c(emitter, "L%d: ", index);
}

static void emit_body(const Emitter *emitter) {
    for (int32_t i = emitter->from; i < emitter->to; i++) {
        begin_instruction(emitter, i);
        if (emitter->plans[i].hoisted_to)
            emit_hoisted_loop(*emitter, i);
        translate_instruction(emitter, i);
        emit_c(emitter, "\n");
    }
}

/* Of a jump out of the section, or ABSENT. */
static int32_t outer_target(const Emitter *emitter, int32_t index) {
    const Instruction *is = &emitter->bytecode->code[index];
    bool jumps = emitter->plans[index].native && opcode_info[is->op].roles[2] == ROLE_JUMP;
    return jumps && (is->c < emitter->from || is->c > emitter->to) ? is->c : ABSENT;
}

static void emit_exit(const Emitter *emitter, int32_t target) {
    begin_line(emitter, target);
    emit_c(emitter, "L%d: ", target);
    emit_spill(emitter, target, ABSENT);
    emit_c(emitter, "GO_ON(%d);\n", target);
}

/* A label for each instruction of another section that this one leads to. */
static void emit_exits(const Emitter *emitter) {
    if (emitter->to < emitter->routine->end)
        emit_exit(emitter, emitter->to);
    for (int32_t i = emitter->from; i < emitter->to; i++) {
        int32_t target = outer_target(emitter, i), first = emitter->from;
        while (target != ABSENT && outer_target(emitter, first) != target)
            first++;
        if (target != ABSENT && first == i)
            emit_exit(emitter, target);
    }
}

static void emit_fresh_start(const Emitter *emitter) {
    emit_c(emitter, "return ");
    emit_function_name(emitter, emitter->routine, FORM_COPY);
    emit_c(emitter, "(n, f, budget");
    for (int32_t i = 0; i < emitter->routine->parameter_slots; i++)
        emit_c(emitter, ", p%d", HEADER_SLOTS + i);
    emit_c(emitter, ");");
}

static void emit_opening(const Emitter *emitter) {
    bool opens[LARGEST_COPY];
    forms_find_opening(emitter->bytecode, emitter->plans, emitter->routine, opens);
    for (int32_t i = emitter->from; i < emitter->to; i++) {
        bool is_open = opens[i - emitter->from];
        if (!is_open && !emitter->plans[i].target && !opens[i - 1 - emitter->from])
            continue;
        begin_instruction(emitter, i);
        if (is_open)
            translate_instruction(emitter, i);
        else
            emit_fresh_start(emitter);
        emit_c(emitter, "\n");
    }
}

bool emit_function(Emitter *emitter) {
    bool ready = emitter_begin_function(emitter);
    if (ready) {
        emit_c(emitter, "\n");
        mark_line(emitter, emitter->from);
        emit_heading(emitter);
        emit_c(emitter, " {\n");
        emit_declarations(emitter);
        (emitter->form == FORM_SECTION ? emit_entrances : emit_arrival_by_call)(emitter);
        (emitter->form == FORM_OPENING ? emit_opening : emit_body)(emitter);
        emit_exits(emitter);
        emit_c(emitter, "}\n");
    }
    emitter_end_function(emitter);
    return ready;
}
