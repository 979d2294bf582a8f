#include "runtime/native/foreground.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

#include "base/os/cpus.h"
#include "base/os/thread.h"

enum { BULK_WORTH_A_WORD = 5000, SECONDS_BETWEEN_WORDS = 5, MOST_COMPILERS = 16 };

void listener_tell(Listener listener, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = listener.tell ? vasprintf(&text, format, arguments) : -1;
    va_end(arguments);
    if (length >= 0) {
        listener.tell(listener.context, text, (size_t)length);
        free(text);
    }
}

bool announce_compiling(Listener listener, const PealProgram *program, int64_t bulk) {
    if (bulk >= BULK_WORTH_A_WORD)
        listener_tell(listener, "note: compiling %s to native code, which takes a while\n",
                      program->bytecode->files[MAIN_FILE].shown_name);
    return bulk >= BULK_WORTH_A_WORD;
}

typedef struct {
    Order *order;
    _Atomic int32_t next, loaded; /* of the modules */
    atomic_bool has_failed;
} Job;

typedef struct {
    Job *job;
    Thread thread;
    Trouble trouble;
} Compiler;

/* Returns false once there is no more for it to do. */
static bool compile_next(Compiler *compiler) {
    Job *job = compiler->job;
    int32_t module = job->next++;
    if (module >= job->order->count || job->has_failed)
        return false;
    if (job->order->objects[module].module)
        return true;
    if (order_compile(job->order, module, &compiler->trouble))
        job->loaded++;
    else
        job->has_failed = true;
    return true;
}

static void help(void *compiler) {
    while (compile_next(compiler))
        continue;
}

static void lead(Compiler *compiler, Listener listener) {
    const Job *job = compiler->job;
    for (Nanoseconds spoke = monotonic_now(); compile_next(compiler);) {
        if (monotonic_now() - spoke < (Nanoseconds)SECONDS_BETWEEN_WORDS * SECOND)
            continue;
        listener_tell(listener, "note: %" PRId32 " of its %" PRId32 " parts are compiled\n",
                      (int32_t)job->loaded, job->order->count);
        spoke = monotonic_now();
    }
}

static void gather(Trouble *all, const Trouble *one) {
    if (one->problem.text[0])
        all->problem = one->problem;
    if (one->cache_problem.text[0])
        all->cache_problem = one->cache_problem;
}

static bool share_out(Job *job, Listener listener, Trouble *trouble) {
    int32_t missing = job->order->count - job->loaded, cores = (int32_t)cpus_usable(), count = 1;
    Compiler *compilers = calloc(MOST_COMPILERS, sizeof *compilers);
    if (!compilers)
        return complain(&trouble->problem, "out of memory");
    for (compilers->job = job; count < missing && count < cores && count < MOST_COMPILERS;
         count++) {
        compilers[count].job = job;
        if (!thread_start(&compilers[count].thread, help, &compilers[count]))
            break;
    }
    lead(compilers, listener);
    for (int32_t i = 0; i < count; i++) {
        if (i > 0)
            thread_join(&compilers[i].thread);
        gather(trouble, &compilers[i].trouble);
    }
    free(compilers);
    return !job->has_failed;
}

bool compile_in_foreground(Order *order, Listener listener, Trouble *trouble) {
    Job job = {.order = order};
    int64_t bulk = 0;
    for (int32_t i = 0; i < order->count; i++)
        if (order->objects[i].module)
            job.loaded++;
        else
            bulk += order->layout.modules.items[i].bulk;
    if (job.loaded == order->count)
        return true;
    if (!announce_compiling(listener, order->program, bulk))
        listener.tell = NULL;
    return order_prepare(order, &trouble->problem) && share_out(&job, listener, trouble);
}
