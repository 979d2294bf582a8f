#include "runtime/native/emitter.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 40, LONGEST_QUOTATION = 92 };

/* A register's C type, and the conversions that keep its bits. */
static const struct {
    const char *type, *to_word, *from_word;
} kinds[] = {
    [REGISTER_INTEGER] = {"Word ", NULL, ""},
    [REGISTER_MARK] = {"Word ", NULL, ""},
    [REGISTER_REAL] = {"double ", "BITS", "REAL"},
    [REGISTER_REFERENCE] = {"Byte *", "(Word)", "(Byte *)"},
};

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

void emit_quotation(const Emitter *emitter, const char *text) {
    text += strspn(text, " \t");
    fputs("    // ", emitter->out);
    for (int i = 0; i < LONGEST_QUOTATION && text[i] && text[i] != '\n'; i++)
        fputc(is_harmless((unsigned char)text[i]) ? text[i] : '.', emitter->out);
    fputc('\n', emitter->out);
}

static const Register *register_of(const Emitter *emitter, int32_t number) {
    return &emitter->bytecode->registers[emitter->routine->first_register + number];
}

static int32_t number_of(const Emitter *emitter, int32_t slot) {
    return register_in_slot(emitter->bytecode, emitter->routine, slot);
}

static RegisterKind kind_of(const Emitter *emitter, int32_t slot) {
    return register_of(emitter, number_of(emitter, slot))->kind;
}

bool is_real_register(const Program *bytecode, const Routine *routine, int32_t slot) {
    int32_t number = register_in_slot(bytecode, routine, slot);
    return number != ABSENT &&
           bytecode->registers[routine->first_register + number].kind == REGISTER_REAL;
}

static const char *name_of_part(const Variable *variable, int32_t slot) {
    if (variable->kind == VARIABLE_DESCRIPTOR && slot > 0)
        return slot == descriptor_low((slot - 1) / 2) ? "low" : "count";
    for (int32_t i = 0; variable->kind == VARIABLE_VALUE && i < variable->type->field_count; i++)
        if (variable->type->fields[i].slot == slot)
            return variable->type->fields[i].name;
    return NULL;
}

static void name_registers(const Emitter *emitter, const Variable *variable) {
    const char *name = variable->kind == VARIABLE_LINK ? "link" : variable->name;
    for (int32_t i = 0; !variable->in_memory && i < variable->length; i++) {
        int32_t number = number_of(emitter, variable->slot + i);
        if (number != ABSENT)
            emitter->names[number] = (RegisterName){name, name_of_part(variable, i)};
    }
}

static void note_use(const Emitter *emitter, int32_t slot) {
    int32_t number = number_of(emitter, slot);
    if (number != ABSENT)
        emitter->locals[number] = true;
}

static void note_operands(const Emitter *emitter, const Instruction *instruction) {
    for (int which = 0; which < OPERAND_COUNT; which++) {
        OperandRole role = opcode_info[instruction->op].roles[which];
        int32_t operand = operand_of(instruction, which);
        if (role == ROLE_IN || role == ROLE_OUT || role == ROLE_INOUT || role == ROLE_BASE)
            note_use(emitter, operand);
        if (role == ROLE_INS || role == ROLE_OUTS)
            for (int32_t i = 0; i < list_length(emitter->bytecode, operand); i++)
                note_use(emitter, list_members(emitter->bytecode, operand)[i]);
    }
}

/* A section has only the registers that it names, so that its stops cost no more in a long routine
 * than in a short one. They are marked in the list, which is then packed. */
static void choose_locals(Emitter *emitter) {
    for (int32_t i = emitter->from; i < emitter->to; i++)
        note_operands(emitter, &emitter->bytecode->code[i]);
    emitter->local_count = 0;
    for (int32_t number = 0; number < emitter->routine->register_count; number++)
        if (emitter->locals[number] || emitter->form != FORM_SECTION)
            emitter->locals[emitter->local_count++] = number;
}

bool emitter_begin_function(Emitter *emitter) {
    const Routine *routine = emitter->routine;
    emitter->names = calloc((size_t)routine->register_count + 1, sizeof *emitter->names);
    emitter->locals = calloc((size_t)routine->register_count + 1, sizeof *emitter->locals);
    if (!emitter->names || !emitter->locals)
        return false;
    for (int32_t i = 0; i < routine->variable_count; i++)
        name_registers(emitter, &emitter->bytecode->variables[routine->first_variable + i]);
    choose_locals(emitter);
    return true;
}

void emitter_end_function(Emitter *emitter) {
    free(emitter->names);
    free(emitter->locals);
}

/* A CLANG name is a C name too, and with a number after it is neither a keyword nor one of ours. */
static void emit_register(const Emitter *emitter, int32_t slot) {
    RegisterName name = emitter->names[number_of(emitter, slot)];
    fprintf(emitter->out, name.variable ? "%.*s_" : "r", LONGEST_NAME, name.variable);
    if (name.part)
        fprintf(emitter->out, "%.*s_", LONGEST_NAME, name.part);
    fprintf(emitter->out, "%" PRId32, slot);
}

void emit_function_name(const Emitter *emitter, const Routine *routine, Form form) {
    static const char *const endings[FORM_COUNT] = {
        [FORM_SECTION] = "_at%d",
        [FORM_COPY] = "",
        [FORM_INNER] = "_inner",
        [FORM_OPENING] = "_opening",
    };
    fprintf(emitter->out, "%.*s_cln%td", LONGEST_NAME, routine->name,
            routine - emitter->bytecode->routines);
    emit_c(emitter, endings[form], emitter->from);
}

static void emit_register_field(const Emitter *emitter, char field, int32_t slot) {
    RegisterKind kind = kind_of(emitter, slot);
    if (field == 'a')
        emit_c(emitter, "%r = %s", slot, kinds[kind].from_word);
    else if (field == 'w' && kinds[kind].to_word)
        emit_c(emitter, "%s(%r)", kinds[kind].to_word, slot);
    else if (field == 'f' && kind != REGISTER_REAL)
        emit_c(emitter, "REAL(%w)", slot);
    else
        emit_register(emitter, slot);
}

static bool is_in_hoisted_loop(const Emitter *emitter, int32_t index) {
    const Instruction *last = emitter->hoisted;
    return last && index >= last->c && index <= last - emitter->bytecode->code;
}

static void emit_field(const Emitter *emitter, char field, va_list *arguments) {
    FILE *out = emitter->out;
    if (field == 's') {
        fputs(va_arg(*arguments, const char *), out);
    } else if (field == 'k') {
        int64_t k = va_arg(*arguments, int64_t);
        fprintf(out, k == INT64_MIN ? "WORD_MIN" : k < 0 ? "(%" PRId64 ")" : "%" PRId64, k);
    } else if (field == 'l') {
        int32_t index = va_arg(*arguments, int);
        fprintf(out, is_in_hoisted_loop(emitter, index) ? "H%d" : "L%d", index);
    } else if (field == 'd') {
        fprintf(out, "%d", va_arg(*arguments, int));
    } else {
        emit_register_field(emitter, field, va_arg(*arguments, int));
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

void emit_registers(const Emitter *emitter) {
    for (int32_t i = 0; i < emitter->local_count; i++) {
        const Register *local = register_of(emitter, emitter->locals[i]);
        emit_c(emitter, " %s%r = 0;", kinds[local->kind].type, local->slot);
    }
}

static void emit_for_live(const Emitter *emitter, int32_t index, int32_t except,
                          const char *format) {
    for (int32_t i = 0; i < emitter->local_count; i++) {
        int32_t number = emitter->locals[i], slot = register_of(emitter, number)->slot;
        if (slot != except && liveness_needs(&emitter->liveness, index, number))
            emit_c(emitter, format, slot, slot);
    }
}

void emit_spill(const Emitter *emitter, int32_t index, int32_t except) {
    emit_for_live(emitter, index, except, "f[%d] = %w; ");
}

void emit_reload(const Emitter *emitter, int32_t index) {
    emit_for_live(emitter, index, ABSENT, "%a(f[%d]); ");
}
