#include "verify/outcomes.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/report/report.h"

const char *outcomes_status(Outcome outcome) {
    if (outcome == OUTCOME_BLOCKED)
        return "deadlock";
    return outcome >= REQUEST_EXIT ? "ok" : fault_phrase(outcome);
}

void outcomes_note(Machine *machine, Outcome outcome, NodeIds *endings) {
    if (!machine->keeps_output || machine_has_failed(machine))
        return;
    Codec codec = machine_begin_key(machine, KEY_ENDING);
    code_number(&codec, outcome);
    code_number(&codec, machine->output);
    bool is_new;
    NodeId id = machine_intern(machine, &codec, &is_new);
    machine_needs(machine, !is_new || ARRAY_PUSH(endings, id));
}

/* Moves on to the piece before, and leaves the codec at the bytes of this one. */
static size_t open_piece(const Store *store, NodeId *piece, Codec *codec) {
    *codec = codec_reading(store_node(store, *piece)->key + 1);
    *piece = (NodeId)code_number(codec, 0);
    return code_number(codec, 0);
}

static Text spell(const Store *store, NodeId last) {
    Codec codec;
    Text text = {0};
    for (NodeId piece = last; piece;)
        text.length += open_piece(store, &piece, &codec);
    text.bytes = calloc(text.length + 1, 1);
    size_t start = text.length;
    for (NodeId piece = last; piece && text.bytes;) {
        size_t length = open_piece(store, &piece, &codec);
        start -= length;
        for (size_t i = 0; i < length; i++)
            text.bytes[start + i] = (char)code_number(&codec, 0);
    }
    return text;
}

static int by_status_and_output(const void *left, const void *right) {
    const Ending *a = left;
    const Ending *b = right;
    int order = strcmp(a->status, b->status);
    if (!order)
        order =
            memcmp(a->output.bytes, b->output.bytes, a->length < b->length ? a->length : b->length);
    return order ? order : (a->length > b->length) - (a->length < b->length);
}

/* One text may have been written in different pieces. */
static void drop_repeats(VerifyReport *report) {
    Ending *endings = report->endings.items;
    size_t kept = 0;
    qsort(endings, report->endings.count, sizeof *endings, by_status_and_output);
    for (size_t i = 0; i < report->endings.count; i++) {
        if (kept && by_status_and_output(&endings[kept - 1], &endings[i]) == 0)
            free(endings[i].output.bytes);
        else
            endings[kept++] = endings[i];
    }
    report->endings.count = kept;
}

/* They may take a quarter as much memory again as the search was given. */
bool outcomes_list(const Store *store, const NodeIds *endings, VerifyReport *report) {
    size_t bytes = 0;
    ARRAY_EACH (id, endings) {
        if (bytes > report->plan.memory / 4) {
            report->gaps |= GAP(MEMORY);
            break;
        }
        Codec codec = codec_reading(store_node(store, *id)->key + 1);
        Ending ending = {.status = (char *)outcomes_status((Outcome)code_number(&codec, 0))};
        ending.output = spell(store, (NodeId)code_number(&codec, 0));
        ending.length = ending.output.length;
        bytes += sizeof ending + ending.length;
        if (!ending.output.bytes || !ARRAY_PUSH(&report->endings, ending)) {
            free(ending.output.bytes);
            return false;
        }
    }
    if (report->endings.count)
        drop_repeats(report);
    return true;
}
