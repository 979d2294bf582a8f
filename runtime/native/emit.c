#include "runtime/native/emit.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/embed.h"
#include "runtime/native/hoist.h"

EMBED(native_prelude, PEAL_PRELUDE_PATH);

enum { LONGEST_NAME = 40, LONGEST_QUOTATION = 92 };

/* A question mark could start a trigraph. */
static bool is_harmless(unsigned char byte) {
    return byte >= ' ' && byte <= '~' && byte != '\\' && byte != '?';
}

void emit_string(FILE *out, const char *bytes, size_t length) {
    fputc('"', out);
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        fprintf(out, is_harmless(byte) && byte != '"' ? "%c" : "\\%03o", byte);
    }
    fputc('"', out);
}

static const Register *register_of(const Emitter *emitter, int32_t number) {
    return &emitter->bytecode->registers[emitter->routine->first_register + number];
}

static bool is_reference(const Emitter *emitter, int32_t slot) {
    int32_t number = register_in_slot(emitter->bytecode, emitter->routine, slot);
    return register_of(emitter, number)->kind == REGISTER_REFERENCE;
}

/* A CLANG name is a C name too, and with a number after it is neither a keyword nor one of ours. */
static void emit_register(const Emitter *emitter, int32_t slot) {
    const char *name = emitter->names[register_in_slot(emitter->bytecode, emitter->routine, slot)];
    fprintf(emitter->out, "%.*s%s%" PRId32, LONGEST_NAME, name ? name : "r", name ? "_" : "", slot);
}

void emit_routine_name(const Emitter *emitter, const Routine *routine) {
    fprintf(emitter->out, "%.*s_cln%td", LONGEST_NAME, routine->name,
            routine - emitter->bytecode->routines);
}

static bool is_in_hoisted_loop(const Emitter *emitter, int32_t index) {
    const Instruction *last = emitter->hoisted;
    return last && index >= last->c && index <= last - emitter->bytecode->code;
}

static void emit_field(const Emitter *emitter, char kind, va_list *arguments) {
    FILE *out = emitter->out;
    if (kind == 's') {
        fputs(va_arg(*arguments, const char *), out);
    } else if (kind == 'k') {
        int64_t k = va_arg(*arguments, int64_t);
        fprintf(out, k == INT64_MIN ? "WORD_MIN" : k < 0 ? "(%" PRId64 ")" : "%" PRId64, k);
    } else if (kind == 'l') {
        int32_t index = va_arg(*arguments, int);
        fprintf(out, is_in_hoisted_loop(emitter, index) ? "H%d" : "L%d", index);
    } else if (kind == 'd') {
        fprintf(out, "%d", va_arg(*arguments, int));
    } else {
        int32_t slot = va_arg(*arguments, int);
        fputs(kind == 'w' && is_reference(emitter, slot) ? "(Word)" : "", out);
        emit_register(emitter, slot);
        if (kind == 'a')
            fputs(is_reference(emitter, slot) ? " = (Word *)" : " = ", out);
    }
}

void emit_c(const Emitter *emitter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format == '%')
            emit_field(emitter, *++format, &arguments);
        else
            fputc(*format, emitter->out);
    }
    va_end(arguments);
}

static void emit_for_live(const Emitter *emitter, int32_t index, int32_t except,
                          const char *format) {
    for (int32_t number = 0; number < emitter->routine->register_count; number++) {
        int32_t slot = register_of(emitter, number)->slot;
        if (slot != except && liveness_needs(&emitter->liveness, index, number))
            emit_c(emitter, format, slot, slot);
    }
}

void emit_spill(const Emitter *emitter, int32_t index, int32_t except) {
    emit_for_live(emitter, index, except, "f[%d] = %w; ");
}

static void emit_pause_if_spent(const Emitter *emitter, int32_t index) {
    emit_c(emitter, "if (RARELY(budget <= 0)) { ");
    emit_spill(emitter, index, ABSENT);
    emit_c(emitter, "PAUSE(%d); }", index);
}

static void emit_heading(const Emitter *emitter, const Routine *routine) {
    emit_c(emitter, "static NativeResult ");
    emit_routine_name(emitter, routine);
    emit_c(emitter, "(Native *n, Word *f, int at, Word budget");
    for (int32_t i = 0; i < routine->parameter_count; i++)
        emit_c(emitter, ", Word p%d", HEADER_SLOTS + i);
    emit_c(emitter, ")");
}

/* Every line of a routine belongs to some line of the program, for debuggers and profilers. */
static void begin_line(const Emitter *emitter, int32_t index) {
    emit_c(emitter, "#line %d\n    ", emitter->bytecode->sites[index].line);
}

static void emit_declarations(const Emitter *emitter) {
    begin_line(emitter, emitter->routine->entry);
    emit_c(emitter, "NativeResult called; Word t, *callee, *const g = n->globals");
    for (int32_t number = 0; number < emitter->routine->register_count; number++) {
        const Register *local = register_of(emitter, number);
        emit_c(emitter, ", %s%r = 0", local->kind == REGISTER_REFERENCE ? "*" : "", local->slot);
    }
    emit_c(emitter, ";\n");
}

static void emit_doors(const Emitter *emitter) {
    begin_line(emitter, emitter->routine->entry);
    emit_c(emitter, "if (RARELY(at)) switch (at) {\n");
    for (int32_t i = emitter->routine->entry; i < emitter->routine->end; i++) {
        if (!emitter->plans[i].door)
            continue;
        begin_line(emitter, i);
        emit_c(emitter, "case %d: ", i);
        emit_for_live(emitter, i, ABSENT, "%af[%d]; ");
        emit_c(emitter, "goto L%d;\n", i);
    }
    begin_line(emitter, emitter->routine->entry);
    emit_c(emitter, "default: __builtin_unreachable(); }\n");
}

static void emit_arrival_by_call(const Emitter *emitter) {
    const Routine *routine = emitter->routine;
    begin_line(emitter, routine->entry);
    for (int32_t slot = HEADER_SLOTS; slot < HEADER_SLOTS + routine->parameter_count; slot++) {
        bool in_memory = register_in_slot(emitter->bytecode, routine, slot) == ABSENT;
        emit_c(emitter, in_memory ? "f[%d] = p%d; " : "%ap%d; ", slot, slot);
    }
    if (emitter->plans[routine->entry].pays)
        emit_pause_if_spent(emitter, routine->entry);
    emit_c(emitter, "\n");
}

static void quote_source(const Emitter *emitter, const char *text) {
    text += strspn(text, " \t");
    emit_c(emitter, "    // ");
    for (int i = 0; i < LONGEST_QUOTATION && text[i] && text[i] != '\n'; i++)
        fputc(is_harmless((unsigned char)text[i]) ? text[i] : '.', emitter->out);
    emit_c(emitter, "\n");
}

static void emit_hoisted_checks(const Emitter *emitter, int32_t top, int32_t round) {
    emit_c(emitter, "{ Word round = %r; ", round);
    for (int32_t i = top; i < emitter->plans[top].hoisted_to; i++)
        translate_hoisted_check(emitter, i);
    emit_c(emitter, "} ");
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
    emit_c(&emitter, " goto L%d;\n", end + 1);
    begin_line(&emitter, top);
    emit_c(&emitter, "C%d: ", top);
}

static void emit_body(const Emitter *emitter, const char *const *lines) {
    const Site *sites = emitter->bytecode->sites;
    for (int32_t i = emitter->routine->entry; i < emitter->routine->end; i++) {
        if (i == emitter->routine->entry || sites[i].line != sites[i - 1].line)
            quote_source(emitter, lines[sites[i].line]);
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
    for (int32_t i = 0; i < emitter->routine->parameter_count; i++)
        emit_c(emitter, ", 0");
    emit_c(emitter, "); }\n");
}

static void name_registers(const Emitter *emitter) {
    const Routine *routine = emitter->routine;
    for (int32_t i = 0; i < routine->variable_count; i++) {
        const Variable *variable = &emitter->bytecode->variables[routine->first_variable + i];
        int32_t number = register_in_slot(emitter->bytecode, routine, variable->slot);
        if (number != ABSENT)
            emitter->names[number] = variable->kind == VARIABLE_LINK ? "link" : variable->name;
    }
}

static bool emit_routine(Emitter *emitter, const Routine *routine, const char *const *lines) {
    emitter->routine = routine;
    emitter->names = calloc((size_t)routine->register_count + 1, sizeof(char *));
    bool ready = liveness_compute(&emitter->liveness, emitter->bytecode, routine) && emitter->names;
    if (ready) {
        name_registers(emitter);
        emit_c(emitter, "\n#line %d\n", emitter->bytecode->sites[routine->entry].line);
        emit_heading(emitter, routine);
        emit_c(emitter, " {\n");
        emit_declarations(emitter);
        emit_doors(emitter);
        emit_arrival_by_call(emitter);
        emit_body(emitter, lines);
        emit_c(emitter, "}\n#line %d\n", emitter->bytecode->sites[routine->entry].line);
        emit_way_in(emitter);
    }
    liveness_free(&emitter->liveness);
    free(emitter->names);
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

/* Where each line starts, from 1. */
static const char **index_lines(const char *source) {
    size_t count = 2;
    for (const char *at = source; (at = strchr(at, '\n')); at++)
        count++;
    const char **lines = malloc(count * sizeof *lines);
    for (size_t i = 0; lines && i < count; i++)
        lines[i] = i < 2 ? source : strchr(lines[i - 1], '\n') + 1;
    return lines;
}

static bool emit_routines(Emitter *emitter, const char *const *lines,
                          const _Atomic bool *abandoned) {
    const Program *bytecode = emitter->bytecode;
    const Routine *end = bytecode->routines + bytecode->routine_count;
    for (const Routine *routine = bytecode->routines; routine < end; routine++) {
        if (plan_compiles(routine)) {
            emit_heading(emitter, routine);
            emit_c(emitter, ";\n");
        }
    }
    emit_c(emitter, "\n#line 1 ");
    emit_string(emitter->out, bytecode->shown_name, strlen(bytecode->shown_name));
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
    const char **lines = index_lines(program->bytecode->source);
    Emitter emitter = {.out = out,
                       .program = program,
                       .bytecode = program->bytecode,
                       .variant = variant,
                       .plans = plans};
    fprintf(out, "%s\n", native_prelude);
    bool done = plans && lines && emit_routines(&emitter, lines, abandoned);
    if (done)
        emit_door_table(&emitter);
    free(lines);
    free(plans);
    return done;
}
