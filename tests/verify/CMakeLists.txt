# One test for each test_*.py. To run one by hand, from this folder:
#   PEAL=../../build/peal PYTHONPATH=../cli python3 -m unittest test_limits
find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
list(TRANSFORM modules REPLACE "^test_(.*)\\.py$" "\\1")
foreach(module ${modules})
  add_test(NAME verify/${module}
           COMMAND ${CMAKE_COMMAND} -E env PEAL=$<TARGET_FILE:peal> PEAL_SANITIZE=${PEAL_SANITIZE}
                   PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli
                   ${Python3_EXECUTABLE} -B -m unittest test_${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(verify/${module} PROPERTIES TIMEOUT 600)
endforeach()

# crosscheck.py takes any range of seeds. A sanitizer makes each of its many runs slow to start.
file(GLOB programs CONFIGURE_DEPENDS programs/*.cln)
set(subjects 1..30 ${programs})
if(PEAL_SANITIZE)
  set(subjects 1..6)
endif()
add_test(NAME verify/crosscheck
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/crosscheck.py
                 $<TARGET_FILE:peal> ${subjects} --max-states 5000)
set_tests_properties(verify/crosscheck PROPERTIES TIMEOUT 600)
