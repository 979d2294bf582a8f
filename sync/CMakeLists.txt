peal_layer(sync
  channel.c channel_kind.c condition.c coroutine.c event.c event_kind.c exclusivity.c join.c monitor.c monitor_kind.c
  objects.c offer.c retest.c select.c select_kind.c
  semaphore.c sleep.c snapshot.c sync.c synchroniser.c synchroniser_kind.c team.c
  wait_queue.c)
target_sources(peal_sync PRIVATE atomic.c when.c)
target_link_libraries(peal_sync PUBLIC peal_sched)
