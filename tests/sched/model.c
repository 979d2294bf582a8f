/* A thread has no stack of its own. It is known by its history, the values that its operations have
 * returned. To learn what it does next, it is run again with those, and left at the first operation
 * beyond them. */
#include "model.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "../unit.h"

enum { PLACES = 16, BUFFERED = 12, LONGEST_HISTORY = 256, HEAP_WORDS = 64 };

typedef enum { END, LOAD, STORE, COMPARE_EXCHANGE } Kind;

typedef struct {
    Kind kind;
    memory_order order;
    int place;
    int64_t value, expected;
} Operation;

typedef struct History {
    struct History *parent, *child, *sibling;
    int length;
    int64_t result; /* of its last operation */
    Operation next;
} History;

/* States are compared as bytes, so these have no padding, and unused parts are zero. */
typedef struct {
    int64_t value;
    int32_t place, order;
} Store;

typedef struct {
    History *history;
    int64_t buffered;
    Store buffer[BUFFERED]; /* the oldest first */
} Thread;

typedef struct {
    Thread threads[MODEL_THREADS];
    int64_t memory[PLACES];
} State;

typedef struct {
    const Model *model;
    ModelVerdict verdict;
    void *visited;
    const void *places[PLACES];
    int64_t heaps[MODEL_THREADS][HEAP_WORDS];

    /* The run of a thread that is in hand. */
    int thread, done;
    size_t words_used;
    History *history;
    int64_t results[LONGEST_HISTORY];
    jmp_buf leave;
} Checker;

static Checker *checker; /* the code under test has no argument that could carry it */

static int number_of(const void *place) {
    int number = 0;
    while (number < PLACES && checker->places[number] && checker->places[number] != place)
        number++;
    assert_in_range(number, 0, PLACES - 1);
    checker->places[number] = place;
    return number;
}

static int64_t perform(Operation operation) {
    if (checker->done < checker->history->length)
        return checker->results[checker->done++];
    checker->history->next = operation;
    longjmp(checker->leave, 1);
}

int64_t model_load(const void *place, memory_order order) {
    return perform((Operation){LOAD, order, number_of(place), 0, 0});
}

void model_store(void *place, int64_t value, memory_order order) {
    perform((Operation){STORE, order, number_of(place), value, 0});
}

bool model_compare_exchange(void *place, int64_t *expected, int64_t value) {
    int64_t wanted = *expected;
    *expected = perform(
        (Operation){COMPARE_EXCHANGE, memory_order_seq_cst, number_of(place), value, wanted});
    return *expected == wanted;
}

void *model_allocate(size_t size) {
    int64_t *block = checker->heaps[checker->thread] + checker->words_used;
    checker->words_used += (size + sizeof *block - 1) / sizeof *block;
    assert_in_range(checker->words_used, 0, HEAP_WORDS);
    return block;
}

static void run_through(int thread, History *history) {
    assert_in_range(history->length, 0, LONGEST_HISTORY);
    for (const History *past = history; past->parent; past = past->parent)
        checker->results[past->length - 1] = past->result;
    checker->thread = thread;
    checker->history = history;
    checker->done = 0;
    checker->words_used = 0;
    if (!setjmp(checker->leave))
        checker->model->run(checker->model->context, thread);
}

static History *extended(int thread, History *history, int64_t result) {
    for (History *child = history->child; child; child = child->sibling)
        if (child->result == result)
            return child;
    History *child = malloc(sizeof *child);
    assert_non_null(child);
    *child = (History){history, NULL, history->child, history->length + 1, result, {.kind = END}};
    history->child = child;
    run_through(thread, child);
    return child;
}

static void free_histories(History *history) {
    while (history) {
        History *sibling = history->sibling;
        free_histories(history->child);
        free(history);
        history = sibling;
    }
}

static bool may_drain(const Thread *thread, int index) {
    const Store *store = &thread->buffer[index];
    for (int i = 0; i < index; i++)
        if (store->order != memory_order_relaxed || thread->buffer[i].place == store->place)
            return false;
    return true;
}

static State drained(State state, int number, int index) {
    Thread *thread = &state.threads[number];
    state.memory[thread->buffer[index].place] = thread->buffer[index].value;
    thread->buffered--;
    for (int i = index; i < thread->buffered; i++)
        thread->buffer[i] = thread->buffer[i + 1];
    thread->buffer[thread->buffered] = (Store){0};
    return state;
}

static bool may_step(const Thread *thread) {
    const Operation *next = &thread->history->next;
    if (next->kind == COMPARE_EXCHANGE)
        return thread->buffered == 0;
    if (next->kind == LOAD && next->order == memory_order_seq_cst)
        for (int i = 0; i < thread->buffered; i++)
            if (thread->buffer[i].order == memory_order_seq_cst)
                return false;
    return next->kind != END;
}

static int64_t seen_by(const State *state, const Thread *thread, int place) {
    for (int64_t i = thread->buffered - 1; i >= 0; i--)
        if (thread->buffer[i].place == place)
            return thread->buffer[i].value;
    return state->memory[place];
}

static State stepped(State state, int number) {
    Thread *thread = &state.threads[number];
    Operation next = thread->history->next;
    int64_t result = next.kind == STORE ? 0 : seen_by(&state, thread, next.place);
    if (next.kind == STORE) {
        assert_in_range(thread->buffered, 0, BUFFERED - 1);
        thread->buffer[thread->buffered++] = (Store){next.value, next.place, (int32_t)next.order};
    }
    if (next.kind == COMPARE_EXCHANGE && result == next.expected)
        state.memory[next.place] = next.value;
    thread->history = extended(number, thread->history, result);
    return state;
}

static int compare_states(const void *a, const void *b) {
    return memcmp(a, b, sizeof(State));
}

/* Returns the kept copy, or NULL if the state was met before. */
static const State *keep_if_new(const State *state) {
    if (tfind(state, &checker->visited, compare_states))
        return NULL;
    State *kept = malloc(sizeof *kept);
    assert_non_null(kept);
    *kept = *state;
    assert_non_null(tsearch(kept, &checker->visited, compare_states));
    checker->verdict.states++;
    return kept;
}

static void judge(const State *state) {
    for (int i = 0; i < checker->model->threads; i++)
        run_through(i, state->threads[i].history);
    checker->verdict.endings++;
    checker->verdict.wrong_endings += !checker->model->is_right(checker->model->context);
}

static void explore(State reached) {
    const State *state = keep_if_new(&reached);
    if (!state)
        return;
    bool ended = true;
    for (int number = 0; number < checker->model->threads; number++) {
        const Thread *thread = &state->threads[number];
        if (may_step(thread))
            explore(stepped(*state, number));
        for (int i = 0; i < thread->buffered; i++)
            if (may_drain(thread, i))
                explore(drained(*state, number, i));
        ended &= thread->history->next.kind == END && thread->buffered == 0;
    }
    if (ended)
        judge(state);
}

ModelVerdict model_check(const Model *model) {
    Checker fresh = {.model = model};
    History beginnings[MODEL_THREADS] = {0};
    State start = {0};
    checker = &fresh;
    for (int i = 0; i < model->threads; i++) {
        start.threads[i].history = &beginnings[i];
        run_through(i, &beginnings[i]);
    }
    explore(start);
    for (int i = 0; i < model->threads; i++)
        free_histories(beginnings[i].child);
    tdestroy(fresh.visited, free);
    checker = NULL;
    return fresh.verdict;
}
