foreach(name sample report)
  peal_unit_test(comparison ${name})
endforeach()
set_tests_properties(comparison/report PROPERTIES WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})

peal_python_tests(comparison)
