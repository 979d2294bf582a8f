/* Runs a CLANG program from C, with its input and output in memory.
 *
 *   cc host.c $(pkg-config --cflags --libs peal) -o host
 */
#include <inttypes.h>
#include <peal.h>
#include <string.h>

static const char source[] = "program Squares;\n"
                             "var I, N;\n"
                             "monitor Sum;\n"
                             "  var *Total;\n"
                             "  procedure *Add(X); begin Total := Total + X end;\n"
                             "begin end;\n"
                             "procedure Square(X); begin Sum.Add(X * X) end;\n"
                             "begin\n"
                             "  read(N);\n"
                             "  cobegin for I := 1 to N do Square(I) coend;\n"
                             "  write(Sum.Total)\n"
                             "end.\n";

typedef struct {
    const char *input;
    char output[100];
    size_t output_length;
} Streams;

static size_t give_input(void *context, char *buffer, size_t capacity, int abandon) {
    (void)abandon; /* only for a callback that waits */
    Streams *streams = context;
    size_t length = strnlen(streams->input, capacity);
    memcpy(buffer, streams->input, length);
    streams->input += length;
    return length;
}

static bool keep_output(void *context, const char *bytes, size_t length) {
    Streams *streams = context;
    if (length >= sizeof streams->output - streams->output_length)
        return false;
    memcpy(streams->output + streams->output_length, bytes, length);
    streams->output_length += length;
    return true;
}

static bool run_with(const PealProgram *program, const char *input) {
    Streams streams = {.input = input};
    PealOptions options = {.context = &streams, .read = give_input, .write = keep_output};
    PealRun *run = peal_run_new(program, &options);
    if (!run)
        return false;
    bool succeeded = peal_run(run) == PEAL_OK;
    if (succeeded)
        printf("%" PRIu64 " processes made %s\n", peal_run_statistics(run).processes,
               streams.output);
    else
        fputs(peal_run_message(run), stderr);
    peal_run_free(run);
    return succeeded;
}

int main(int argc, char **argv) {
    PealProgram *program = peal_compile("squares.cln", source, strlen(source), NULL);
    if (!program)
        return 1;
    for (size_t i = 0; i < peal_diagnostic_count(program); i++) {
        PealDiagnostic diagnostic = peal_diagnostic(program, i);
        fprintf(stderr, "line %d: %s\n", diagnostic.line, diagnostic.message);
    }
    bool succeeded = peal_program_is_valid(program) && run_with(program, argc > 1 ? argv[1] : "10");
    peal_program_free(program);
    return succeeded ? 0 : 1;
}
