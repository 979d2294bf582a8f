# One test for each folder of CLANG programs, and one for the examples. See run.py for their form.
# A sanitizer makes each run slow to start, and learns most from those on threads.
set(flags --seeds 3)
if(PEAL_SANITIZE)
  set(flags --seeds 1 --brief)
endif()

function(peal_program_test name folder)
  add_test(NAME ${name}
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/run.py $<TARGET_FILE:peal>
                   ${folder} --jobs 2 ${flags})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB topics CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cln)
list(TRANSFORM topics REPLACE "/.*" "")
list(REMOVE_DUPLICATES topics)
foreach(topic ${topics})
  peal_program_test(programs/${topic} ${CMAKE_CURRENT_SOURCE_DIR}/${topic})
endforeach()

peal_program_test(examples ${PROJECT_SOURCE_DIR}/examples)
