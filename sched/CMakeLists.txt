pkg_check_modules(URCU REQUIRED IMPORTED_TARGET liburcu-bp)

peal_layer(sched
  life.c spawn.c timer.c
  seeded/pct.c seeded/seeded.c
  threads/deque.c threads/fairness.c threads/idle.c threads/placement.c threads/steal.c threads/urcu.c
  threads/worker.c)
target_link_libraries(peal_sched PUBLIC peal_base PkgConfig::URCU)
