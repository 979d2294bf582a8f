find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)

add_test(NAME engines/generated
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/compare.py $<TARGET_FILE:peal>
                 1 8)
set_tests_properties(engines/generated PROPERTIES TIMEOUT 600)

add_test(NAME engines/forms
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/forms.py $<TARGET_FILE:peal> 1
                 14 --no-native)
set_tests_properties(engines/forms PROPERTIES TIMEOUT 600)

add_test(NAME engines/forks
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/forks.py $<TARGET_FILE:peal> 1 8)
set_tests_properties(engines/forks PROPERTIES TIMEOUT 600)

add_test(NAME engines/strips
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/strips.py $<TARGET_FILE:peal> 1 4)
set_tests_properties(engines/strips PROPERTIES TIMEOUT 600)
