foreach(name sample report)
  peal_unit_test(comparison ${name})
endforeach()
set_tests_properties(comparison/report PROPERTIES WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})

find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)
add_test(NAME comparison/command
         COMMAND ${CMAKE_COMMAND} -E env PEAL=$<TARGET_FILE:peal> PEAL_SANITIZE=${PEAL_SANITIZE}
                 PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli
                 ${Python3_EXECUTABLE} -B -m unittest test_compare
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(comparison/command PROPERTIES TIMEOUT 600)
