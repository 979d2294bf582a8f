foreach(name clock trace_mark)
  peal_unit_test(observe ${name})
endforeach()

peal_python_tests(observe)
