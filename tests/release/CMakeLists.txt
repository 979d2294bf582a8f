peal_python_tests(release)

# embed/ holds host.c and peal.h as they were released.
add_executable(release_host embed/host.c)
target_include_directories(release_host PRIVATE embed)
target_link_libraries(release_host PRIVATE $<LINK_ONLY:libpeal>)
add_test(NAME release/host COMMAND release_host 100)
set_tests_properties(release/host PROPERTIES
                     PASS_REGULAR_EXPRESSION "^100 processes made 338350\n$"
                     ENVIRONMENT XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache)

add_executable(release_interface_then interface.c)
target_include_directories(release_interface_then PRIVATE embed)
target_link_libraries(release_interface_then PRIVATE $<LINK_ONLY:libpeal> ${CMAKE_DL_LIBS})
add_executable(release_interface_now interface.c)
target_link_libraries(release_interface_now PRIVATE libpeal ${CMAKE_DL_LIBS})
add_test(NAME release/interface
         COMMAND sh -c [["$0" >then.txt && "$1" >now.txt && diff then.txt now.txt]]
                 $<TARGET_FILE:release_interface_then> $<TARGET_FILE:release_interface_now>)
