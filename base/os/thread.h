/* Threads, and the ways in which they wait for long. For short waits there is base/lock.h. */
#ifndef PEAL_BASE_OS_THREAD_H
#define PEAL_BASE_OS_THREAD_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/os/clock.h"

/* It must stay where it is until it is joined. */
typedef struct {
    pthread_t handle;
    void (*body)(void *argument);
    void *argument;
    atomic_bool is_settling;
} Thread;

/* Fails if the system has no more to give, or if one more would leave too little of a limited
 * address space. So every caller must be able to do with fewer. */
bool thread_start(Thread *thread, void (*body)(void *argument), void *argument);
void thread_join(Thread *thread);

/* These two are for the calling thread. Debuggers and sanitizers show the start of its name. */
void thread_yield(void);
void thread_set_name(const char *name);

typedef pthread_mutex_t Mutex;

static inline void mutex_init(Mutex *mutex) {
    pthread_mutex_init(mutex, NULL);
}

static inline void mutex_destroy(Mutex *mutex) {
    pthread_mutex_destroy(mutex);
}

static inline void mutex_lock(Mutex *mutex) {
    pthread_mutex_lock(mutex);
}

static inline void mutex_unlock(Mutex *mutex) {
    pthread_mutex_unlock(mutex);
}

/* A condition variable. A wait may end for no reason. */
typedef pthread_cond_t CondVar;

void condvar_init(CondVar *condvar);
void condvar_destroy(CondVar *condvar);
void condvar_signal(CondVar *condvar);
void condvar_broadcast(CondVar *condvar);
void condvar_wait(CondVar *condvar, Mutex *mutex);

/* Returns false if the deadline has passed. */
bool condvar_wait_until(CondVar *condvar, Mutex *mutex, Nanoseconds deadline);

/* For many readers or one writer. A writer that waits keeps new readers out. */
typedef pthread_rwlock_t RwLock;

void rwlock_init(RwLock *lock);
void rwlock_destroy(RwLock *lock);
void rwlock_read(RwLock *lock);
void rwlock_write(RwLock *lock);
void rwlock_unlock(RwLock *lock);

#endif
