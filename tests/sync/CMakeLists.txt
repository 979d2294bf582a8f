foreach(name event monitor queue synchroniser)
  peal_unit_test(sync ${name} stage.c)
endforeach()
