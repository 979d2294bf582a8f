#include "stage.h"

#include <string.h>

#include "sync/objects.h"
#include "sync/snapshot.h"

Stage stage;

static void set_up_objects(Discipline discipline) {
    MonitorPlan plan = {discipline, .is_linked = true,
                        .first_variable = offsetof(Instance, variables) / sizeof(int64_t),
                        .variable_count = 2, .slots = sizeof(Instance) / sizeof(int64_t)};
    for (int i = 0; i < MONITORS; i++)
        monitor_set_up(&stage.sync, i, 0, &plan);
    assert_int_equal(entry_bytes(1), sizeof *stage.entries);
    for (int i = 0; i < SYNCHRONISERS; i++)
        synchroniser_set_up(&stage.sync, i, &stage.synchronisers[i], stage.entries,
                            i == 0 ? ENTRIES : 0);
}

void stage_open(Nesting nesting, Discipline discipline) {
    SyncPlan plan = {.monitor_count = MONITORS,
                     .synchroniser_count = SYNCHRONISERS,
                     .call_levels = 1,
                     .one_exclusivity = nesting == NESTING_GLOBAL,
                     .keeps_outer = nesting == NESTING_KEEP,
                     .backup = true,
                     .semaphores = true,
                     .conditions = true,
                     .awaits = true,
                     .channels = true,
                     .selects = true,
                     .terminate = true,
                     .retests = true,
                     .coroutines = true,
                     .census = true,
                     .threads = true};
    memset(&stage, 0, sizeof stage);
    stage.sched = sched_new(&(SchedClient){0}, &(SchedOptions){.seeded = true});
    assert_true(sync_init(&stage.sync, &plan));
    quota_init(&stage.quota, 1 << 20, 1);
    stage.memory.quota = &stage.quota;
    sync_context_init(CONTEXT, &stage.sync, stage.sched->workers, &stage.memory);
    stage.sched->workers->client_data = CONTEXT;
    set_up_objects(discipline);
    team_init(&stage.team, &stage.main);
    for (int i = 0; i < ACTORS; i++)
        team_add(&stage.team, &stage.actors[i].waiter);
    assert_int_equal(join_start(CONTEXT, &stage.team), SYNC_BLOCKED);
    assert_string_equal(woken(), "abcdef");
}

int stage_close(void **state) {
    (void)state;
    for (int i = 0; i < ACTORS; i++)
        snapshot_forget_all(CONTEXT, &stage.actors[i].waiter);
    sync_free(&stage.sync);
    sched_free(stage.sched);
    return 0;
}

const char *woken(void) {
    static char names[ACTORS + 2];
    int times[ACTORS + 1] = {0};
    Worker *worker = stage.sched->workers;
    worker->budget = SLICE_BUDGET;
    for (Task *task; (task = sched_next(worker));)
        times[task == &stage.main.task ? ACTORS : (Actor *)task - stage.actors]++;
    char *end = names;
    for (int i = 0; i <= ACTORS; i++) {
        assert_in_range(times[i], 0, 1);
        if (times[i])
            *end++ = "abcdefM"[i];
    }
    *end = '\0';
    return names;
}

int64_t ready_count(void) {
    return sync_ready(&stage.sync, waiter('a'));
}
