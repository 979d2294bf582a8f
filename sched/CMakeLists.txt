pkg_check_modules(URCU REQUIRED IMPORTED_TARGET liburcu-bp)

peal_layer(sched cpus.c deque.c governor.c idle.c lock.c memory.c pct.c sched.c seeded.c steal.c
           timer.c urcu.c width.c worker.c)
target_link_libraries(peal_sched PUBLIC Threads::Threads PkgConfig::URCU)
