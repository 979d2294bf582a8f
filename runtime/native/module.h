/* Printing modules as C. */
#ifndef PEAL_RUNTIME_NATIVE_MODULE_H
#define PEAL_RUNTIME_NATIVE_MODULE_H

#include "runtime/native/emitter.h"

/* What is worked out once for all of a program's modules. Threads may share it. */
typedef struct {
    const PealProgram *program;
    const Layout *layout;
    Variant variant;
    Plan *plans;
    Liveness *liveness; /* of each routine */
    LineStarts *lines;  /* of each file */
} Translation;

/* The first fails if memory runs out. The second follows it in any case, and may be given zeros. */
bool translation_open(Translation *translation, const PealProgram *program, const Layout *layout,
                      Variant variant);
void translation_close(Translation *translation);

/* Each prints a file that defines the NativeModule `peal_module`, and fails if memory runs out. */
bool module_print(FILE *out, const Translation *translation, Module module);
bool module_print_whole(FILE *out, const PealProgram *program, Variant variant);

#endif
