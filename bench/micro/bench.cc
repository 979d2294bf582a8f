#include "bench.h"

#include <benchmark/benchmark.h>

#include <chrono>
#include <cstdarg>
#include <cstdio>

static bool any_wrong;

static void measure(benchmark::State &state, BenchFunction *function, BenchOrder order) {
    order.count = (state.max_iterations + BENCH_GRAIN - 1) / BENCH_GRAIN * BENCH_GRAIN;
    while (state.KeepRunningBatch(order.count)) {
        double seconds = function(order);
        if (seconds < 0) {
            any_wrong = true;
            state.SkipWithError("wrong result");
            break;
        }
        state.SetIterationTime(seconds);
    }
}

void bench_add(BenchFunction *function, BenchOrder order, const char *name_format, ...) {
    char name[128];
    va_list arguments;
    va_start(arguments, name_format);
    std::vsnprintf(name, sizeof name, name_format, arguments);
    va_end(arguments);
    benchmark::RegisterBenchmark(name, measure, function, order)->UseManualTime();
}

int bench_main(int argc, char **argv) {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 2;
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return any_wrong;
}

double bench_now(void) {
    auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now.time_since_epoch()).count();
}
