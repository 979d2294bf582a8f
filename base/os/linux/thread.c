#include "base/os/thread.h"

#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { STACK_BYTES = 8 << 20, LEAST_ROOM = 12 << 20, NAME_BYTES = 16 };

/* In bytes, or 0 for none. */
static uint64_t cap_on(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur : 0;
}

/* Threads leave a quarter of a cap, for the work that they are started to do. */
static bool fits_under(uint64_t cap, uint64_t pages) {
    uint64_t room = cap / 4 > LEAST_ROOM ? cap / 4 : LEAST_ROOM;
    return !cap || pages * (uint64_t)sysconf(_SC_PAGESIZE) + STACK_BYTES + room <= cap;
}

static bool has_room(uint64_t cap_on_all, uint64_t cap_on_data) {
    enum { ALL, DATA = 5, FIELDS };
    uint64_t pages[FIELDS];
    char line[256] = "";
    int usage = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (usage < 0)
        return true;
    bool known = read(usage, line, sizeof line - 1) > 0;
    close(usage);
    char *rest = line;
    for (int field = 0; field < FIELDS; field++)
        pages[field] = strtoull(rest, &rest, 10);
    return !known || (fits_under(cap_on_all, pages[ALL]) && fits_under(cap_on_data, pages[DATA]));
}

/* jemalloc sets a thread up at its first allocation, and crashes if there is no memory for that. So
 * under a cap it is done at once, while the starter waits, in the room that has just been seen. */
static void *launch(void *argument) {
    Thread *thread = argument;
    if (thread->is_settling) {
        void *volatile first = malloc(1);
        free(first);
        thread->is_settling = false;
    }
    thread->body(thread->argument);
    return NULL;
}

bool thread_start(Thread *thread, void (*body)(void *argument), void *argument) {
    uint64_t cap_on_all = cap_on(RLIMIT_AS);
    uint64_t cap_on_data = cap_on(RLIMIT_DATA);
    bool is_capped = cap_on_all || cap_on_data;
    if (is_capped && !has_room(cap_on_all, cap_on_data))
        return false;
    *thread = (Thread){.body = body, .argument = argument, .is_settling = is_capped};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    bool started = pthread_create(&thread->handle, &attributes, launch, thread) == 0;
    pthread_attr_destroy(&attributes);
    while (started && thread->is_settling)
        thread_yield();
    return started;
}

void thread_join(Thread *thread) {
    pthread_join(thread->handle, NULL);
}

void thread_yield(void) {
    sched_yield();
}

void thread_set_name(const char *name) {
    char start[NAME_BYTES];
    snprintf(start, sizeof start, "%s", name);
    pthread_setname_np(pthread_self(), start);
}

void condvar_init(CondVar *condvar) {
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(condvar, &monotonic);
    pthread_condattr_destroy(&monotonic);
}

void condvar_destroy(CondVar *condvar) {
    pthread_cond_destroy(condvar);
}

void condvar_signal(CondVar *condvar) {
    pthread_cond_signal(condvar);
}

void condvar_broadcast(CondVar *condvar) {
    pthread_cond_broadcast(condvar);
}

void condvar_wait(CondVar *condvar, Mutex *mutex) {
    pthread_cond_wait(condvar, mutex);
}

bool condvar_wait_until(CondVar *condvar, Mutex *mutex, Nanoseconds deadline) {
    struct timespec until = {deadline / SECOND, deadline % SECOND};
    return (deadline == NEVER ? pthread_cond_wait(condvar, mutex)
                              : pthread_cond_timedwait(condvar, mutex, &until)) == 0;
}

void rwlock_init(RwLock *lock) {
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    pthread_rwlockattr_setkind_np(&attributes, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_init(lock, &attributes);
    pthread_rwlockattr_destroy(&attributes);
}

void rwlock_destroy(RwLock *lock) {
    pthread_rwlock_destroy(lock);
}

void rwlock_read(RwLock *lock) {
    pthread_rwlock_rdlock(lock);
}

void rwlock_write(RwLock *lock) {
    pthread_rwlock_wrlock(lock);
}

void rwlock_unlock(RwLock *lock) {
    pthread_rwlock_unlock(lock);
}
