# os/*.h is all that Peal asks of the operating system, and a folder beside them supplies it.
set(os child.c clock.c cpus.c file.c heap.c interrupt.c latch.c loader.c pages.c stream.c
       thread.c)
list(TRANSFORM os PREPEND os/linux/)

peal_layer(base
  arena.c array.c codec.c escape.c excerpt.c lock.c map.c memory.c numeral.c table.c unicode.c
  ${os})
target_link_libraries(peal_base PUBLIC Threads::Threads ${CMAKE_DL_LIBS})
