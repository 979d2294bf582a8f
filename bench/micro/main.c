#include "micro.h"

int main(int argc, char **argv) {
    add_processes();
    add_monitors();
    add_servers();
    add_deque();
    add_allocators();
    return bench_main(argc, argv);
}
