peal_python_tests(verify)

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
