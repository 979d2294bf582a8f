/* Rendezvous and select. */
#include "micro.h"

enum { CLIENT, SERVER };

static int64_t ask_or_answer(Crew *crew, int id) {
    int64_t done = 0;
    for (int64_t i = 0; i < crew->order.count; i++) {
        if (id == CLIENT) {
            crew->value = i;
            sem_post(&crew->semaphores[SERVER]);
            sem_wait(&crew->semaphores[CLIENT]);
            done += crew->value == i + 1;
        } else {
            sem_wait(&crew->semaphores[SERVER]);
            crew->value++;
            sem_post(&crew->semaphores[CLIENT]);
        }
    }
    return done;
}

/* Every guard is open, and only one entry is ever called. */
static void generate_select(FILE *out, int guards) {
    fputs("synchroniser Server; var K; entry Add(var X)", out);
    for (int i = 1; i < guards; i++)
        fprintf(out, ", Idle%d", i);
    fputs("; begin for K := 1 to N do select\n", out);
    for (int i = 1; i < guards; i++)
        fprintf(out, "K > 0: accept Idle%d then assert(K = 0);\n", i);
    fputs("K > 0: accept Add(var X) then X := X + 1 end end;", out);
}

#define CALLER                                                                                     \
    "procedure Client; var K, Sum; begin for K := 1 to N do Server.Add(Sum); Done := Sum end;"
#define SERVING(loop) "synchroniser Server; var K; entry Add(var X); begin " loop " end;" CALLER
#define ACCEPT " accept Add(var X) then X := X + 1 "
#define BOTH "cobegin Server; Client coend"

static const Primitive primitives[] = {
    {.name = "rendezvous",
     .declarations = SERVING("for K := 1 to N do" ACCEPT),
     .statements = BOTH,
     .pthreads = ask_or_answer,
     .threads = 2},
    {.name = "rendezvous, under `while activeinsystem > 1`",
     .declarations = SERVING("while activeinsystem > 1 do" ACCEPT),
     .statements = BOTH},
    {.name = "rendezvous, beside `terminate`",
     .declarations = SERVING("repeat select noguard:" ACCEPT "; noguard: terminate end forever"),
     .statements = BOTH},
    {.name = "select, open guards",
     .sizes = {1, 2, 8, 32},
     .generate = generate_select,
     .declarations = CALLER,
     .statements = BOTH},
};

void add_servers(void) {
    primitives_add(primitives, sizeof primitives / sizeof *primitives);
}
