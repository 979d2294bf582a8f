# The Python tests use the harness of tests/cli. To run one by hand, from this folder:
#   PEAL=../../build/peal PYTHONPATH=../cli python3 -m unittest test_records
find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)

foreach(module records files page)
  add_test(NAME trace/${module}
           COMMAND ${CMAKE_COMMAND} -E env PEAL=$<TARGET_FILE:peal> PEAL_SANITIZE=${PEAL_SANITIZE}
                   PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli
                   ${Python3_EXECUTABLE} -B -m unittest test_${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(trace/${module} PROPERTIES TIMEOUT 600)
endforeach()

peal_unit_test(stress trace_mark)
