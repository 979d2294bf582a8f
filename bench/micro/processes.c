/* Starting processes, switching between them, semaphores and barriers. */
#include <sched.h>

#include "micro.h"

static void *count_one(void *counter) {
    ++*(int64_t *)counter;
    return NULL;
}

static int64_t spawn_and_join(Crew *crew, __attribute__((unused)) int id) {
    pthread_t child;
    for (int64_t i = 0; i < crew->order.count; i++)
        if (pthread_create(&child, NULL, count_one, &crew->value) == 0)
            pthread_join(child, NULL);
    return crew->value;
}

static int64_t give_way(Crew *crew, __attribute__((unused)) int id) {
    int64_t done = 0;
    for (int64_t i = 0; i < crew->order.count / 2; i++)
        done += sched_yield() == 0;
    return done;
}

static int64_t signal_and_wait(Crew *crew, int id) {
    int64_t done = 0;
    for (int64_t i = 0; i < crew->order.count; i++)
        done += sem_post(&crew->semaphores[id]) == 0 && sem_wait(&crew->semaphores[id]) == 0;
    return done;
}

static int64_t take_turns(Crew *crew, int id) {
    int64_t done = 0;
    if (id == 0)
        sem_post(&crew->semaphores[0]);
    for (int64_t i = 0; i < crew->order.count / 2; i++) {
        sem_wait(&crew->semaphores[id]);
        done += crew->value++ % 2 == id;
        sem_post(&crew->semaphores[1 - id]);
    }
    return done;
}

static int64_t meet(Crew *crew, __attribute__((unused)) int id) {
    int64_t done = 0;
    for (int64_t i = 0; i < crew->order.count / crew->size; i++) {
        int role = pthread_barrier_wait(&crew->barrier); /* one thread a round is told apart */
        done += role == 0 ? 0 : crew->size;
    }
    return done;
}

static const Primitive primitives[] = {
    {.name = "spawn and join",
     .declarations = "procedure Child(var Count); begin Count := Count + 1 end;",
     .statements = "for I := 1 to N do cobegin Child(Done) coend",
     .pthreads = spawn_and_join,
     .threads = 1},
    {.name = "switch",
     .declarations = "var Turns[0:1];"
                     "procedure Polite(Id); var K;"
                     "begin for K := 1 to N / 2 do switch; Turns[Id] := K end;",
     .statements = "cobegin Polite(0); Polite(1) coend; Done := Turns[0] + Turns[1]",
     .pthreads = give_way,
     .threads = 2},
    {.name = "semaphore, signal and wait",
     .declarations = "var S;"
                     "procedure Alone; var K;"
                     "begin for K := 1 to N do begin signal(S); wait(S) end; Done := K - S end;",
     .statements = "cobegin Alone coend",
     .pthreads = signal_and_wait,
     .threads = 1},
    {.name = "semaphore, waking a waiter",
     .declarations = "var Turn[0:1], Turns[0:1];"
                     "procedure Player(Id); var K;"
                     "begin"
                     "  for K := 1 to N / 2 do begin wait(Turn[Id]); signal(Turn[1 - Id]) end;"
                     "  Turns[Id] := K "
                     "end;",
     .statements = "Turn[0] := 1; cobegin Player(0); Player(1) coend;"
                   "assert(Turn[0] = 1); Done := Turns[0] + Turns[1]",
     .pthreads = take_turns,
     .threads = 2},
    {.name = "barrier, each process, size",
     .sizes = {2, 16, 256},
     .declarations = "var Rounds[1:SIZE]; event Meeting;"
                     "procedure Member(Id); var K;"
                     "begin for K := 1 to N / SIZE do Meeting.sync; Rounds[Id] := K end;",
     .statements = "cobegin enroll Meeting; for I := 1 to SIZE do Member(I) coend;"
                   "for I := 1 to SIZE do Done := Done + Rounds[I]",
     .pthreads = meet},
};

void add_processes(void) {
    primitives_add(primitives, sizeof primitives / sizeof *primitives);
}
