foreach(name sample report)
  peal_unit_test(compare ${name})
endforeach()
set_tests_properties(compare/report PROPERTIES WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})

peal_python_tests(compare)
