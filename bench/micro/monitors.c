/* Entering a monitor, handing it over, and giving several up at once. */
#include "micro.h"

static int64_t lock_and_add(Crew *crew, int id) {
    for (int64_t i = 0; i < crew->order.count / crew->size; i++) {
        pthread_mutex_lock(&crew->mutex);
        crew->value++;
        pthread_mutex_unlock(&crew->mutex);
    }
    pthread_barrier_wait(&crew->barrier);
    return id == 0 ? crew->value : 0;
}

static int64_t signal_in_turn(Crew *crew, int id) {
    int64_t done = 0;
    for (int64_t i = 0; i < crew->order.count / 2; i++) {
        pthread_mutex_lock(&crew->mutex);
        while (crew->value % 2 != id)
            pthread_cond_wait(&crew->changed, &crew->mutex);
        done += crew->value++ == 2 * i + id;
        pthread_mutex_unlock(&crew->mutex);
        pthread_cond_signal(&crew->changed);
    }
    return done;
}

/* Two processes meet in M1, which they reach through all the others. The first to come releases
 * them all, and gets them all back when the second signals. */
static void generate_nest(FILE *out, int depth) {
    fputs("monitor M1; var *Meetings; condition Partner;"
          "  procedure *Meet;"
          "  begin if Partner.queue then Partner.qsignal"
          "        else begin Partner.qwait; Meetings := Meetings + 1 end end;"
          "begin end;\n",
          out);
    for (int level = 2; level <= depth; level++)
        fprintf(out, "monitor M%d; procedure *Meet; begin M%d.Meet end; begin end;\n", level,
                level - 1);
    fprintf(out, "procedure Visitor; var K; begin for K := 1 to N do M%d.Meet end;", depth);
}

#define COUNTER                                                                                    \
    "monitor Counter; var *Sum; procedure *Add; begin Sum := Sum + 1 end; begin end;"              \
    "procedure Client(Calls); var K; begin for K := 1 to Calls do Counter.Add end;"

static const Primitive primitives[] = {
    {.name = "monitor entry, uncontended",
     .declarations = COUNTER,
     .statements = "cobegin Client(N) coend; Done := Counter.Sum",
     .pthreads = lock_and_add,
     .threads = 1},
    {.name = "monitor entry, contended by",
     .sizes = {2, 8},
     .declarations = COUNTER,
     .statements = "cobegin for I := 1 to SIZE do Client(N / SIZE) coend; Done := Counter.Sum",
     .pthreads = lock_and_add},
    {.name = "signal hand-over",
     .declarations = "monitor Game; var *Moves; condition Moved;"
                     "  procedure *Move(Id);"
                     "  begin"
                     "    if Moves mod 2 <> Id then Moved.qwait;"
                     "    assert(Moves mod 2 = Id); Moves := Moves + 1; Moved.qsignal"
                     "  end;"
                     "begin end;"
                     "procedure Player(Id); var K; begin for K := 1 to N / 2 do Game.Move(Id) end;",
     .statements = "cobegin Player(0); Player(1) coend; Done := Game.Moves",
     .pthreads = signal_in_turn,
     .threads = 2},
    {.name = "release and reacquisition, depth",
     .sizes = {1, 2, 4, 8},
     .generate = generate_nest,
     .declarations = "",
     .statements = "cobegin Visitor; Visitor coend; Done := M1.Meetings"},
};

void add_monitors(void) {
    primitives_add(primitives, sizeof primitives / sizeof *primitives);
}
