foreach(name deque guide placement sched timer)
  peal_unit_test(sched ${name})
endforeach()
peal_unit_test(sched deque_model model.c)
