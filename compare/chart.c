/* A comparison as a bar chart in SVG. Each bar has its own label, so the chart needs no legend and
 * loses nothing when it is printed in grey. It has no script and no style sheet, which the programs
 * that turn SVG into PDF would ignore. */
#include "compare/words.h"

enum {
    MARGIN = 12,
    FONT = 13,
    SMALL_FONT = 11,
    LETTER_WIDTH = 8, /* generous, since the font is the reader's */
    ROW = 24,
    BAR = 16,
    WHISKER = 4,
    GAP = 8,
    PLOT_WIDTH = 380,
    VALUE_WIDTH = 76,
    RATIO_WIDTH = 64,
    AXIS_HEIGHT = 48,
    CAPTION_LINE = 15,
    MOST_TICKS = 6,
};

/* After Okabe and Ito, for readers who are colour-blind. Black whiskers show on them all. */
static const char *const colours[] = {"#56B4E9", "#E69F00", "#009E73",
                                      "#CC79A7", "#F0E442", "#D55E00"};

typedef struct {
    FILE *out;
    const Comparison *comparison;
    int left, bottom; /* of the plot */
    double tick;      /* in seconds */
    int ticks;
} Chart;

static void write_escaped(FILE *out, const char *text) {
    for (; *text; text++)
        if (*text == '<' || *text == '>' || *text == '&' || *text == '"')
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
}

/* `y` is the middle of the line. */
static void draw_text(const Chart *chart, double x, int y, const char *style, const char *text) {
    fprintf(chart->out, "<text x=\"%.1f\" y=\"%d\" %s>", x, y + FONT / 3, style);
    write_escaped(chart->out, text);
    fputs("</text>\n", chart->out);
}

static double x_of(const Chart *chart, double seconds) {
    return chart->left + PLOT_WIDTH * seconds / (chart->tick * chart->ticks);
}

/* The axis starts at 0, and its ticks are 1, 2 or 5 times a power of ten. */
static void choose_scale(Chart *chart) {
    static const double steps[] = {2, 2.5, 2};
    double longest = 0;
    for (size_t i = 0; i < chart->comparison->series_count; i++) {
        const Series *series = &chart->comparison->series[i];
        if (series_has_times(series) && sample_quantile(&series->seconds, 1) > longest)
            longest = sample_quantile(&series->seconds, 1);
    }
    chart->tick = 1e-6;
    for (int i = 0; chart->tick * MOST_TICKS < longest; i++)
        chart->tick *= steps[i % 3];
    chart->ticks = (int)(longest / chart->tick) + 1;
}

static void draw_axis(const Chart *chart) {
    TimeUnit unit = time_unit_for(chart->tick * chart->ticks);
    for (int i = 0; i <= chart->ticks; i++) {
        double x = x_of(chart, i * chart->tick);
        fprintf(chart->out, "<path d=\"M%.1f %dV%d\" stroke=\"%s\"/>\n", x, MARGIN + ROW,
                chart->bottom + WHISKER, i ? "#ddd" : "#000");
        draw_text(chart, x, chart->bottom + FONT, "text-anchor=\"middle\"",
                  words("%g", i * chart->tick / unit.seconds).text);
    }
    fprintf(chart->out, "<path d=\"M%d %dh%d\" stroke=\"#000\"/>\n", chart->left, chart->bottom,
            PLOT_WIDTH);
    draw_text(chart, chart->left + PLOT_WIDTH / 2.0, chart->bottom + FONT + ROW - WHISKER,
              "text-anchor=\"middle\"", words("time (%s); shorter is better", unit.name).text);
}

static void draw_bar(const Chart *chart, const Series *series, int y) {
    size_t at = (size_t)(series->entrant - chart->comparison->entrants);
    double least = x_of(chart, sample_quantile(&series->seconds, 0));
    double most = x_of(chart, sample_quantile(&series->seconds, 1));
    fprintf(chart->out, "<rect x=\"%d\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n",
            chart->left, y - BAR / 2, x_of(chart, sample_median(&series->seconds)) - chart->left,
            BAR, colours[at % (sizeof colours / sizeof *colours)]);
    fprintf(chart->out, "<path d=\"M%.1f %dv%dM%.1f %dv%dM%.1f %dH%.1f\" stroke=\"#000\"/>\n",
            least, y - WHISKER, 2 * WHISKER, most, y - WHISKER, 2 * WHISKER, least, y, most);
}

static void draw_figures(const Chart *chart, int y, const char *median, const char *ratio) {
    int right = chart->left + PLOT_WIDTH + VALUE_WIDTH;
    draw_text(chart, right, y, "text-anchor=\"end\"", median);
    draw_text(chart, right + RATIO_WIDTH, y, "text-anchor=\"end\"", ratio);
}

static void draw_series(const Chart *chart, const Series *series, int y) {
    draw_text(chart, chart->left - GAP, y, "text-anchor=\"end\"", series->entrant->label);
    if (!series_has_times(series)) {
        draw_text(chart, chart->left + GAP, y, "font-style=\"italic\"", series_excuse(series));
        return;
    }
    draw_bar(chart, series, y);
    draw_figures(chart, y, words_time(sample_median(&series->seconds)).text,
                 words_ratio(series, comparison_base(chart->comparison, series)).text);
}

static void draw_heats(const Chart *chart) {
    const Comparison *comparison = chart->comparison;
    int y = MARGIN + ROW / 2;
    draw_figures(chart, y, "median", "ratio");
    for (size_t i = 0; i < comparison->series_count; i++, y += ROW) {
        const Series *series = &comparison->series[i];
        if (series->entrant == comparison->entrants) {
            draw_text(chart, chart->left - GAP, y, "text-anchor=\"end\" font-weight=\"bold\"",
                      words_plural(series->workers, "worker").text);
            y += ROW;
        }
        draw_series(chart, series, y);
    }
}

static void draw_caption(const Chart *chart) {
    static const char *const warnings[] = {[OUTPUT_REORDERED] = "The order of output lines varies.",
                                           [OUTPUT_DIFFERENT] = "The outputs differ."};
    Likeness likeness = comparison_likeness(chart->comparison);
    int y = chart->bottom + AXIS_HEIGHT + CAPTION_LINE / 2;
    fprintf(chart->out, "<g font-size=\"%d\" fill=\"#444\">\n", SMALL_FONT);
    draw_text(chart, MARGIN, y, "", comparison_method(chart->comparison).text);
    draw_text(chart, MARGIN, y + CAPTION_LINE, "",
              "Whiskers run from the fastest to the slowest. ~ marks a ratio that may be noise.");
    if (likeness != OUTPUT_SAME)
        draw_text(chart, MARGIN, y + 2 * CAPTION_LINE, "", warnings[likeness]);
    fputs("</g>\n", chart->out);
}

void comparison_draw(FILE *out, const Comparison *comparison) {
    Chart chart = {.out = out,
                   .comparison = comparison,
                   .left = MARGIN + LETTER_WIDTH * comparison_label_width(comparison) + GAP,
                   .bottom = MARGIN +
                             ROW * (int)(comparison->series_count + comparison->heat_count) + GAP};
    choose_scale(&chart);
    int width = chart.left + PLOT_WIDTH + VALUE_WIDTH + RATIO_WIDTH + MARGIN;
    int caption_lines = 2 + (comparison_likeness(comparison) != OUTPUT_SAME);
    int height = chart.bottom + AXIS_HEIGHT + caption_lines * CAPTION_LINE + MARGIN;
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"%d\">\n"
            "<title>Running times, by program and number of workers</title>\n"
            "<rect width=\"%d\" height=\"%d\" fill=\"#fff\"/>\n",
            width, height, width, height, FONT, width, height);
    draw_axis(&chart);
    draw_heats(&chart);
    draw_caption(&chart);
    fputs("</svg>\n", out);
}
