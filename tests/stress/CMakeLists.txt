foreach(name clock guide)
  peal_unit_test(stress ${name})
endforeach()

# One test for each test_*.py. To run one by hand, from this folder:
#   PEAL=../../build/peal PYTHONPATH=../cli python3 -m unittest test_replay
find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
list(TRANSFORM modules REPLACE "^test_(.*)\\.py$" "\\1")
foreach(module ${modules})
  add_test(NAME stress/${module}
           COMMAND ${CMAKE_COMMAND} -E env PEAL=$<TARGET_FILE:peal> PEAL_SANITIZE=${PEAL_SANITIZE}
                   PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli
                   ${Python3_EXECUTABLE} -B -m unittest test_${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(stress/${module} PROPERTIES TIMEOUT 600)
endforeach()
