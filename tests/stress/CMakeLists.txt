foreach(name clock guide)
  peal_unit_test(stress ${name})
endforeach()

peal_python_tests(stress)
