#include "runtime/native/module.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/embed.h"
#include "runtime/native/emit.h"
#include "runtime/native/hoist.h"

EMBED(native_prelude, PEAL_PRELUDE_PATH);

static LineStarts index_lines(const char *source) {
    size_t count = 2;
    for (const char *at = source; (at = strchr(at, '\n')); at++)
        count++;
    LineStarts lines = malloc(count * sizeof *lines);
    for (size_t i = 0; lines && i < count; i++)
        lines[i] = i < 2 ? source : strchr(lines[i - 1], '\n') + 1;
    return lines;
}

bool translation_open(Translation *translation, const PealProgram *program, const Layout *layout,
                      Variant variant) {
    const Program *bytecode = program->bytecode;
    *translation = (Translation){program,
                                 layout,
                                 variant,
                                 plan_instructions(bytecode, variant),
                                 calloc((size_t)bytecode->routine_count, sizeof(Liveness)),
                                 calloc((size_t)bytecode->file_count, sizeof(LineStarts))};
    if (!translation->plans || !translation->liveness || !translation->lines ||
        !hoist_checks(bytecode, translation->plans, variant))
        return false;
    plan_sections(layout, translation->plans, variant);
    for (int32_t i = 0; i < bytecode->routine_count; i++)
        if (!liveness_compute(&translation->liveness[i], bytecode, &bytecode->routines[i]))
            return false;
    for (int32_t i = 0; i < bytecode->file_count; i++)
        if (!(translation->lines[i] = index_lines(bytecode->files[i].text)))
            return false;
    return true;
}

void translation_close(Translation *translation) {
    const PealProgram *program = translation->program;
    for (int32_t i = 0; translation->liveness && i < program->bytecode->routine_count; i++)
        liveness_free(&translation->liveness[i]);
    for (int32_t i = 0; translation->lines && i < program->bytecode->file_count; i++)
        free(translation->lines[i]);
    free(translation->liveness);
    free(translation->lines);
    free(translation->plans);
    *translation = (Translation){0};
}

typedef bool Printer(Emitter *emitter);

static bool print_declaration(Emitter *emitter) {
    emit_heading(emitter);
    emit_c(emitter, ";\n");
    return true;
}

static bool print_entrances(Emitter *emitter) {
    for (int32_t i = emitter->from; i < emitter->to; i++) {
        if (!emitter->plans[i].entrance)
            continue;
        emit_c(emitter, "    {%d, %d, ", i, emitter->plans[i].door);
        emit_function_name(emitter, emitter->routine, FORM_SECTION);
        emit_c(emitter, "},\n");
    }
    return true;
}

static bool print_in_form(Emitter emitter, const Translation *translation, Printer *print,
                          Form form, Section stretch) {
    int32_t routine = emitter.bytecode->sites[stretch.from].routine;
    emitter.routine = &emitter.bytecode->routines[routine];
    emitter.liveness = translation->liveness[routine];
    emitter.form = form;
    emitter.from = stretch.from;
    emitter.to = stretch.to;
    return print(&emitter);
}

static bool print_copies(Emitter emitter, const Translation *translation, Printer *print) {
    for (int32_t i = 0; i < emitter.bytecode->routine_count; i++) {
        const Routine *routine = &emitter.bytecode->routines[i];
        Section all = {.from = routine->entry, .to = routine->end};
        for (Form form = FORM_COPY; form < FORM_COUNT; form++)
            if (emitter.forms[i].has[form] &&
                !print_in_form(emitter, translation, print, form, all))
                return false;
    }
    return true;
}

static bool print_sections(Emitter emitter, const Translation *translation, Printer *print,
                           Module module) {
    const Section *sections = translation->layout->sections.items;
    for (int32_t i = module.first; i < module.end; i++)
        if (!print_in_form(emitter, translation, print, FORM_SECTION, sections[i]))
            return false;
    return true;
}

bool module_print(FILE *out, const Translation *translation, Module module) {
    Forms *forms =
        forms_choose(translation->layout, translation->plans, module, translation->variant);
    if (!forms)
        return false;
    Emitter emitter = {.out = out,
                       .program = translation->program,
                       .bytecode = translation->program->bytecode,
                       .variant = translation->variant,
                       .plans = translation->plans,
                       .lines = translation->lines,
                       .forms = forms};
    fprintf(out, "%s\n", native_prelude);
    print_copies(emitter, translation, print_declaration);
    emit_c(&emitter, "\n#line 1");
    emit_file_name(&emitter, MAIN_FILE);
    emit_c(&emitter, "\n");
    bool done = print_copies(emitter, translation, emit_function) &&
                print_sections(emitter, translation, emit_function, module);
    emit_c(&emitter, "\nstatic const NativeEntrance entrances[] = {\n");
    print_sections(emitter, translation, print_entrances, module);
    emit_c(&emitter, "    {0}\n};\nconst NativeModule peal_module = {entrances};\n");
    free(forms);
    return done;
}

bool module_print_whole(FILE *out, const PealProgram *program, Variant variant) {
    Layout layout;
    Translation translation = {0};
    bool done = layout_make(&layout, program->bytecode) &&
                translation_open(&translation, program, &layout, variant) &&
                module_print(out, &translation, layout_whole(&layout));
    translation_close(&translation);
    layout_free(&layout);
    return done;
}
