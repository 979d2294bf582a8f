/* Prints the released binary interface as the peal.h on the include path has it. The released
 * header and today's must print the same. It fails if the library lacks a released function. */
#include <dlfcn.h>
#include <peal.h>

#define SONAME "libpeal.so.0.1"

#define VALUE(name) printf("%s = %d\n", #name, (int)(name))
#define TYPE(type) printf("%s: size %zu, alignment %zu\n", #type, sizeof(type), _Alignof(type))
#define IS(expression, type)                                                                       \
    (__builtin_types_compatible_p(__typeof__(expression), type) ? #type : "of another type")
#define FIELD(owner, name, type)                                                                   \
    printf("%s.%s: at %zu, %s\n", #owner, #name, offsetof(owner, name), IS((owner){0}.name, type))
#define FUNCTION(name, type) is_exported(library, #name, IS(name, type))

static void print_enumerations(void) {
    TYPE(PealSignal);
    VALUE(PEAL_SIGNAL_URGENT);
    VALUE(PEAL_SIGNAL_WAIT);
    VALUE(PEAL_SIGNAL_RETURN);
    VALUE(PEAL_SIGNAL_CONTINUE);
    TYPE(PealNested);
    VALUE(PEAL_NESTED_RELEASE);
    VALUE(PEAL_NESTED_KEEP);
    VALUE(PEAL_NESTED_GLOBAL);
    TYPE(PealBackup);
    VALUE(PEAL_BACKUP_AS_WRITTEN);
    VALUE(PEAL_BACKUP_ON);
    VALUE(PEAL_BACKUP_OFF);
    TYPE(PealFlush);
    VALUE(PEAL_FLUSH_SOON);
    VALUE(PEAL_FLUSH_EACH_WRITE);
    VALUE(PEAL_FLUSH_WHEN_FULL);
    TYPE(PealEngine);
    VALUE(PEAL_ENGINE_AUTO);
    VALUE(PEAL_ENGINE_INTERPRETER);
    VALUE(PEAL_ENGINE_NATIVE);
    TYPE(PealResult);
    VALUE(PEAL_OK);
    VALUE(PEAL_RUN_TIME_ERROR);
    VALUE(PEAL_DEADLOCK);
    VALUE(PEAL_CANCELLED);
    VALUE(PEAL_WRITE_FAILED);
    VALUE(PEAL_NO_NATIVE_ENGINE);
    VALUE(PEAL_MAX_WORKERS);
    VALUE(PEAL_DEFAULT_MAX_PROCESSES);
}

static void print_arguments(void) {
    TYPE(PealLanguage);
    FIELD(PealLanguage, std_1984, bool);
    FIELD(PealLanguage, race_free, bool);
    FIELD(PealLanguage, signal, PealSignal);
    FIELD(PealLanguage, nested, PealNested);
    FIELD(PealLanguage, backup, PealBackup);
    TYPE(PealOptions);
    FIELD(PealOptions, engine, PealEngine);
    FIELD(PealOptions, workers, unsigned);
    FIELD(PealOptions, seeded, bool);
    FIELD(PealOptions, seed, uint64_t);
    FIELD(PealOptions, max_processes, int64_t);
    FIELD(PealOptions, max_memory, int64_t);
    FIELD(PealOptions, flush, PealFlush);
    FIELD(PealOptions, colour, bool);
    FIELD(PealOptions, time_blocking, bool);
    FIELD(PealOptions, context, void *);
    FIELD(PealOptions, write, bool (*)(void *, const char *, size_t));
    FIELD(PealOptions, read, size_t(*)(void *, char *, size_t, int));
    FIELD(PealOptions, log, void (*)(void *, const char *, size_t));
}

static void print_results(void) {
    TYPE(PealDiagnostic);
    FIELD(PealDiagnostic, is_error, bool);
    FIELD(PealDiagnostic, line, int);
    FIELD(PealDiagnostic, column, int);
    FIELD(PealDiagnostic, message, const char *);
    FIELD(PealDiagnostic, hint, const char *);
    TYPE(PealStatistics);
    FIELD(PealStatistics, workers, unsigned);
    FIELD(PealStatistics, native, bool);
    FIELD(PealStatistics, processes, uint64_t);
    FIELD(PealStatistics, switches, uint64_t);
    FIELD(PealStatistics, steals, uint64_t);
    FIELD(PealStatistics, monitor_entries, uint64_t);
    FIELD(PealStatistics, rendezvous, uint64_t);
    FIELD(PealStatistics, hand_overs, uint64_t);
    FIELD(PealStatistics, blocked_ns, uint64_t);
    FIELD(PealStatistics, elapsed_ns, uint64_t);
}

static bool is_exported(void *library, const char *name, const char *type) {
    printf("%s: %s\n", name, type);
    if (dlsym(library, name))
        return true;
    fprintf(stderr, SONAME " does not export %s\n", name);
    return false;
}

static bool print_functions(void *library) {
    return FUNCTION(peal_version, const char *(void)) &&
           FUNCTION(peal_compile,
                    PealProgram * (const char *, const char *, size_t, const PealLanguage *)) &&
           FUNCTION(peal_program_free, void(PealProgram *)) &&
           FUNCTION(peal_program_is_valid, bool(const PealProgram *)) &&
           FUNCTION(peal_diagnostic_count, size_t(const PealProgram *)) &&
           FUNCTION(peal_diagnostic, PealDiagnostic(const PealProgram *, size_t)) &&
           FUNCTION(peal_print_diagnostics, void(const PealProgram *, FILE *, bool)) &&
           FUNCTION(peal_run_new, PealRun * (const PealProgram *, const PealOptions *)) &&
           FUNCTION(peal_run_free, void(PealRun *)) && FUNCTION(peal_run, PealResult(PealRun *)) &&
           FUNCTION(peal_cancel, void(PealRun *)) &&
           FUNCTION(peal_run_message, const char *(const PealRun *)) &&
           FUNCTION(peal_run_phrase, const char *(const PealRun *)) &&
           FUNCTION(peal_run_statistics, PealStatistics(const PealRun *));
}

int main(void) {
    void *library = dlopen(SONAME, RTLD_NOW | RTLD_NOLOAD);
    if (!library) {
        fprintf(stderr, "the library of Peal %s is not " SONAME "\n", peal_version());
        return 1;
    }
    print_enumerations();
    print_arguments();
    print_results();
    return print_functions(library) ? 0 : 1;
}
