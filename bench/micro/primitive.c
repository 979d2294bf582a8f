#include <inttypes.h>
#include <stdlib.h>

#include "base/os/cpus.h"
#include "micro.h"
#include "runtime/peal.h"

/* N is read, so that one compilation serves every count. */
static PealProgram *compile(const Primitive *primitive, int size) {
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        return NULL;
    fprintf(out, "program Micro; const SIZE = %d; var N, Done, I;\n", size);
    if (primitive->generate)
        primitive->generate(out, size);
    fprintf(out, "%s\nbegin read(N); %s; assert(Done = N) end.\n", primitive->declarations,
            primitive->statements);
    fclose(out);
    PealProgram *program = peal_compile(primitive->name, text, length, &(PealLanguage){0});
    free(text);
    if (program && !peal_program_is_valid(program))
        peal_print_diagnostics(program, stderr, false);
    return program;
}

static size_t give_count(void *context, char *buffer, size_t capacity, int abandon) {
    (void)abandon;
    return (size_t)snprintf(buffer, capacity, "%" PRId64 "\n", ((BenchOrder *)context)->count);
}

static double time_peal(BenchOrder order) {
    PealProgram *program = compile(order.subject, order.size);
    PealOptions options = {
        .engine = PEAL_ENGINE_NATIVE, .workers = order.cpus, .context = &order, .read = give_count};
    PealRun *run = program ? peal_run_new(program, &options) : NULL;
    double seconds = BENCH_WRONG;
    if (run && peal_run(run) == PEAL_OK)
        seconds = (double)peal_run_statistics(run).elapsed_ns / 1e9;
    else if (run)
        fputs(peal_run_message(run), stderr);
    peal_run_free(run);
    peal_program_free(program);
    return seconds;
}

static double time_pthreads(BenchOrder order) {
    const Primitive *primitive = order.subject;
    return crew_run(order, primitive->threads ? primitive->threads : order.size,
                    primitive->pthreads, NULL);
}

static void add_cell(BenchFunction *function, BenchOrder order, const char *who, const char *unit) {
    char size[16] = "";
    if (order.size)
        snprintf(size, sizeof size, " %d", order.size);
    bench_add(function, order, "primitives/%s%s/%s, %u %s%s",
              ((const Primitive *)order.subject)->name, size, who, order.cpus, unit,
              order.cpus > 1 ? "s" : "");
}

static void add_cells(BenchFunction *function, BenchOrder order, const char *who,
                      const char *unit) {
    order.cpus = 1;
    add_cell(function, order, who, unit);
    if ((order.cpus = cpus_usable()) > 1)
        add_cell(function, order, who, unit);
}

void primitives_add(const Primitive *primitives, size_t count) {
    for (const Primitive *primitive = primitives; primitive < primitives + count; primitive++)
        for (int i = 0; i == 0 || (i < MOST_SIZES && primitive->sizes[i]); i++) {
            BenchOrder order = {.subject = primitive, .size = primitive->sizes[i]};
            add_cells(time_peal, order, "Peal", "worker");
            if (primitive->pthreads)
                add_cells(time_pthreads, order, "pthreads", "CPU");
        }
}
