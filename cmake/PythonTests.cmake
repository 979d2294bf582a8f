# peal_python_tests(GROUP) makes a test GROUP/NAME of each test_NAME.py in the current folder. They
# share tests/cli/harness.py and tests/observe/pictures.py. To run one by hand, from its folder:
#   PYTHONPATH=../cli:../observe python3 -m unittest test_NAME
find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)

function(peal_python_tests group)
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
  list(TRANSFORM modules REPLACE "^test_(.*)\\.py$" "\\1")
  foreach(module ${modules})
    add_test(NAME ${group}/${module}
             COMMAND ${CMAKE_COMMAND} -E env PEAL=$<TARGET_FILE:peal> PEAL_SANITIZE=${PEAL_SANITIZE}
                     PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli:${PROJECT_SOURCE_DIR}/tests/observe
                     ${Python3_EXECUTABLE} -B -m unittest test_${module}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${group}/${module} PROPERTIES TIMEOUT 600)
  endforeach()
endfunction()
