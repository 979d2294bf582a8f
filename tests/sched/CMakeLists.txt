foreach(name cpus deque sched timer)
  peal_unit_test(sched ${name})
endforeach()
