#include "stress/fibers.h"

#include <inttypes.h>
#include <stdlib.h>

#include "observe/endless.h"
#include "observe/race/order.h"
#include "observe/race/races.h"
#include "observe/rollback.h"
#include "runtime/core/operation.h"
#include "runtime/report/describe.h"
#include "sync/team.h"

/* Weak, since the same object is linked into executables that have no sanitizer. */
#define SANITIZER __attribute__((weak))
SANITIZER void *__tsan_get_current_fiber(void);
SANITIZER void *__tsan_create_fiber(unsigned flags);
SANITIZER void __tsan_destroy_fiber(void *fiber);
SANITIZER void __tsan_switch_to_fiber(void *fiber, unsigned flags);
SANITIZER void __tsan_set_fiber_name(void *fiber, const char *name);
SANITIZER void __tsan_acquire(void *address);
SANITIZER void __tsan_release(void *address);
SANITIZER void __tsan_read1_pc(void *address, void *pc);
SANITIZER void __tsan_write1_pc(void *address, void *pc);
SANITIZER void __tsan_read8_pc(void *address, void *pc);
SANITIZER void __tsan_write8_pc(void *address, void *pc);

enum { NO_SYNC = 1, NAME_BYTES = 64 };

/* The sanitizer keeps a clock for any address that is released to. */
typedef struct Fiber {
    void *handle;
    _Alignas(8) char launch; /* released to for its children, */
    _Alignas(8) char inbox;  /* and by those that it follows */
    char name[NAME_BYTES];
} Fiber;

struct Fibers {
    Detector detector;
    Run *run;
    Sanitizer sanitizer;
    Roster roster;
    Endless endless;

    /* By number; NULL until a process does something. None is destroyed before the run ends, since
     * the sanitizer would then drop its races. */
    ARRAY(Fiber *) all;
    int made; /* past the most that it can afford, the sanitizer is told nothing more */

    Races *races;
    Sightings sightings; /* by that detector */
    size_t told;         /* of those */
    bool raced;

    Rollbacks rollbacks;
    Sightings rolled_back;
    size_t warned; /* of those */
    Observer warner;
};

static Fibers *fibers_of(Detector *detector) {
    return container_of(detector, Fibers, detector);
}

/* With less than all of its memory the verdict would be worthless. The sanitizer itself dies when
 * it runs out, so this does too. */
static void need(bool got_memory) {
    if (!got_memory)
        abort();
}

static void on_fiber(const Fiber *fiber, void (*announce)(void *), const void *token) {
    void *worker = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(fiber->handle, NO_SYNC);
    announce((void *)token);
    __tsan_switch_to_fiber(worker, NO_SYNC);
}

static Fiber *make_fiber(Fibers *fibers, const Process *process) {
    Fiber *fiber = calloc(1, sizeof *fiber);
    FILE *name = fiber ? fmemopen(fiber->name, NAME_BYTES - 1, "w") : NULL;
    need(name);
    describe_process(name, fibers->run, process);
    fclose(name);
    fiber->handle = __tsan_create_fiber(0);
    __tsan_set_fiber_name(fiber->handle, fiber->name);
    if (!process_is_main(process)) {
        uint32_t parent = roster_number(&fibers->roster, process_of(process->waiter.team->parent));
        on_fiber(fiber, __tsan_acquire, &fibers->all.items[parent]->launch);
    }
    return fiber;
}

/* NULL for a process that has ended without needing one, and for all once there are too many. */
static Fiber *fiber_of(Detector *detector, uint32_t number) {
    Fibers *fibers = fibers_of(detector);
    const Process *process = roster_process(&fibers->roster, number);
    if (fibers->made > fibers->sanitizer.most_fibers)
        return NULL;
    if (!fibers->all.items[number] && process && ++fibers->made <= fibers->sanitizer.most_fibers)
        fibers->all.items[number] = make_fiber(fibers, process);
    return fibers->all.items[number];
}

static void start(Detector *detector, uint32_t child, uint32_t parent) {
    (void)child;
    need(ARRAY_PUSH(&fibers_of(detector)->all, NULL));
    Fiber *fiber = fiber_of(detector, parent);
    if (fiber)
        on_fiber(fiber, __tsan_release, &fiber->launch);
}

static void follow(Detector *detector, uint32_t later, uint32_t earlier) {
    const Fiber *from = fiber_of(detector, earlier);
    Fiber *to = from ? fiber_of(detector, later) : NULL;
    if (!to)
        return;
    on_fiber(from, __tsan_release, &to->inbox);
    on_fiber(to, __tsan_acquire, &to->inbox);
}

static void release(Detector *detector, uint32_t number, Token token) {
    const Fiber *fiber = fiber_of(detector, number);
    if (fiber)
        on_fiber(fiber, __tsan_release, token.address);
}

static void acquire(Detector *detector, uint32_t number, Token token) {
    const Fiber *fiber = fiber_of(detector, number);
    if (fiber)
        on_fiber(fiber, __tsan_acquire, token.address);
}

typedef struct {
    FILE *out;
    char *text;
    size_t length;
} Message;

static FILE *open_message(Message *message) {
    message->out = open_memstream(&message->text, &message->length);
    need(message->out);
    return message->out;
}

static void send_message(Message *message, const Run *run) {
    need(fclose(message->out) == 0);
    run->options.log(run->options.context, message->text, message->length);
    free(message->text);
}

static void warn_of_rollback(Observer *observer, const Step *step, const Action *action) {
    (void)action;
    Fibers *fibers = container_of(observer, Fibers, warner);
    for (Message message; fibers->warned < fibers->rolled_back.count;
         send_message(&message, step->run))
        rollback_describe(open_message(&message), step->run,
                          &fibers->rolled_back.items[fibers->warned++]);
}

/* Other processes are running, but not the variable's owner: it waits for both of those that race.
 */
static void tell(Fibers *fibers, const Step *step, const Action *action, const Sighting *sighting) {
    const Run *run = fibers->run;
    Message message;
    FILE *out = open_message(&message);
    fibers->raced = true;
    describe_position(out, run, step->at);
    fputs(": data race on ", out);
    describe_address(out, run, step->process, action->object);
    fputs(", which ", out);
    describe_process(out, run, step->process);
    fprintf(out, " %s here\n",
            action->kind == ACTION_WRITE  ? "writes"
            : action->kind == ACTION_READ ? "reads"
                                          : "uses");
    if (sighting) {
        fprintf(out, "  nothing orders it with an earlier access by process #%" PRIu32,
                sighting->processes[0]);
        if (run->bytecode->file_count > 1) {
            fputs(" at ", out);
            describe_line(out, run->bytecode, sighting->lines[0]);
        }
        fputs(":\n", out);
        describe_source(out, run->bytecode, sighting->lines[0]);
    }
    send_message(&message, run);
}

/* Returns whether the sanitizer reported it. It needs the address of the code, for its line. */
static bool show_sanitizer(const Fibers *fibers, const Fiber *fiber, const Step *step,
                           const Action *action) {
    bool is_byte = scalar_bytes(access_type(fibers->run, step->at)) == 1;
    void (*access)(void *, void *) = action->kind == ACTION_WRITE
                                         ? (is_byte ? __tsan_write1_pc : __tsan_write8_pc)
                                         : (is_byte ? __tsan_read1_pc : __tsan_read8_pc);
    int reports = fibers->sanitizer.reports();
    void *worker = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(fiber->handle, NO_SYNC);
    access((void *)action->object, (void *)step->code);
    __tsan_switch_to_fiber(worker, NO_SYNC);
    return fibers->sanitizer.reports() != reports;
}

static void check(Detector *detector, uint32_t number, const Step *step, const Action *action) {
    Fibers *fibers = fibers_of(detector);
    const Fiber *fiber = fiber_of(detector, number);
    need(!fibers->roster.failed && !races_failed(fibers->races));
    bool is_news = fibers->told < fibers->sightings.count;
    if (fiber && step->code && show_sanitizer(fibers, fiber, step, action))
        tell(fibers, step, action, NULL);
    else if (is_news)
        tell(fibers, step, action, &fibers->sightings.items[fibers->told]);
    fibers->told = fibers->sightings.count;
}

Fibers *fibers_new(Run *run, const Sanitizer *sanitizer) {
    Fibers *fibers = calloc(1, sizeof *fibers);
    if (!fibers || !(fibers->races = races_new()) || !ARRAY_PUSH(&fibers->all, NULL)) {
        fibers_free(fibers);
        return NULL;
    }
    fibers->detector = (Detector){
        .start = start, .follow = follow, .release = release, .acquire = acquire, .access = check};
    fibers->run = run;
    fibers->sanitizer = *sanitizer;
    roster_begin(&fibers->roster, run);
    endless_begin(&fibers->endless, run, &fibers->roster);
    races_begin(fibers->races, run, &fibers->roster, &fibers->sightings);
    detector_begin(&fibers->detector, run, &fibers->roster);
    fibers->detector.observer.follows_native_code = true;
    rollbacks_begin(&fibers->rollbacks, run, &fibers->roster, &fibers->rolled_back);
    fibers->warner = (Observer){warn_of_rollback, .wants = ACTION(ROLL_BACK)};
    run_observe(run, &fibers->warner);
    return fibers;
}

void fibers_note_stop(Fibers *fibers, FILE *out) {
    if (!endless_is_meant(&fibers->endless, fibers->run) || fibers->endless.failed)
        return;
    fputs(ENDLESS_NOTE, out);
    fputs(endless_has_settled(&fibers->endless, fibers->run) ? SETTLED_NOTE : "", out);
}

bool fibers_have_raced(const Fibers *fibers) {
    need(!fibers || !fibers->roster.failed);
    return fibers && fibers->raced;
}

void fibers_free(Fibers *fibers) {
    if (!fibers)
        return;
    ARRAY_EACH (fiber, &fibers->all) {
        if (*fiber)
            __tsan_destroy_fiber((*fiber)->handle);
        free(*fiber);
    }
    free(fibers->all.items);
    races_free(fibers->races);
    endless_free(&fibers->endless);
    rollbacks_free(&fibers->rollbacks);
    roster_free(&fibers->roster);
    free(fibers);
}
