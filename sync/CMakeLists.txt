peal_layer(sync condition.c coroutine.c event.c exclusivity.c monitor.c semaphore.c sleep.c
           snapshot.c sync.c synchroniser.c table.c team.c wait_queue.c)
target_link_libraries(peal_sync PUBLIC peal_sched)
