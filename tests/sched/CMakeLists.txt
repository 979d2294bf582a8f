foreach(name cpus deque governor sched timer)
  peal_unit_test(sched ${name})
endforeach()
