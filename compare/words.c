#include "compare/words.h"

#include <inttypes.h>
#include <stdarg.h>

#include "compare/printable.h"

/* The least number that has four digits once it is rounded to three. */
#define THOUSAND 999.5

Words words(const char *format, ...) {
    Words result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

TimeUnit time_unit_for(double seconds) {
    if (seconds < THOUSAND * 1e-6)
        return (TimeUnit){"µs", 1e-6};
    return seconds < THOUSAND * 1e-3 ? (TimeUnit){"ms", 1e-3} : (TimeUnit){"s", 1};
}

Words words_number(double number) {
    if (number < THOUSAND / 10000)
        return words("%.2g", number);
    return words("%.*f", number < THOUSAND / 100 ? 2 : number < THOUSAND / 10, number);
}

Words words_time(double seconds) {
    TimeUnit unit = time_unit_for(seconds);
    return words("%s %s", words_number(seconds / unit.seconds).text, unit.name);
}

Words words_count(double count) {
    if (count < THOUSAND)
        return words("%.0f", count);
    const char *prefix = " kMGTPE";
    for (; prefix[1] && count >= THOUSAND; prefix++)
        count /= 1000;
    return words("%s %c", words_number(count).text, *prefix);
}

Words words_plural(uint64_t count, const char *noun) {
    return words("%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

Words words_ratio(const Series *series, const Series *base) {
    if (!series || !base)
        return words("-");
    bool unsure = sample_judge(&series->seconds, &base->seconds) >= VERDICT_NOISE && series != base;
    return words("%s%s", unsure ? "~" : "", words_number(series_ratio(series, base)).text);
}

int comparison_label_width(const Comparison *comparison) {
    int widest = printable_width(words_plural(PEAL_MAX_WORKERS, "worker").text);
    for (size_t i = 0; i < comparison->entrant_count; i++) {
        int width = printable_width(comparison->entrants[i].label);
        widest = width > widest ? width : widest;
    }
    return widest;
}

const char *series_excuse(const Series *series) {
    return series->failure ? series->failure : "not timed";
}

static const char *engines_used(const Comparison *comparison) {
    size_t native = 0;
    for (size_t i = 0; i < comparison->entrant_count; i++)
        native += comparison->entrants[i].engine == PEAL_ENGINE_NATIVE;
    if (native == 0)
        return "interpreted";
    return native == comparison->entrant_count ? "in native code" : "some in native code";
}

Method comparison_method(const Comparison *comparison) {
    Method method;
    snprintf(method.text, sizeof method.text, "Medians of %s, %s, with %s%s%s.",
             words_plural(comparison->rounds_run, "run").text, engines_used(comparison),
             words_plural(comparison->cpus, "CPU").text, comparison->processor[0] ? " of " : "",
             comparison->processor);
    return method;
}
