# These see Peal as a host does: through peal.h and the shared library alone.
add_executable(embed_test embed_test.c)
target_link_libraries(embed_test PRIVATE libpeal PkgConfig::CMOCKA Threads::Threads)
add_test(NAME runtime/library COMMAND embed_test)
set_tests_properties(runtime/library PROPERTIES TIMEOUT 300
                     ENVIRONMENT XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache)
if(PEAL_SANITIZE)
  target_compile_definitions(embed_test PRIVATE SANITIZED)
endif()

add_executable(embed_units_test units_test.c)
target_compile_definitions(embed_units_test PRIVATE UNITS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(embed_units_test PRIVATE libpeal PkgConfig::CMOCKA)
add_test(NAME runtime/units COMMAND embed_units_test)

add_executable(embed_input_test input_test.c)
target_link_libraries(embed_input_test PRIVATE libpeal PkgConfig::CMOCKA)
add_test(NAME runtime/input COMMAND embed_input_test)
set_tests_properties(runtime/input PROPERTIES TIMEOUT 120)

add_executable(embed_example ${PROJECT_SOURCE_DIR}/examples/embed/host.c)
target_link_libraries(embed_example PRIVATE libpeal)
add_test(NAME runtime/example COMMAND embed_example 100)
set_tests_properties(runtime/example PROPERTIES
                     PASS_REGULAR_EXPRESSION "^100 processes made 338350\n$")

add_executable(embed_dlopen_test dlopen_test.c)
target_include_directories(embed_dlopen_test PRIVATE
                           $<TARGET_PROPERTY:libpeal,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(embed_dlopen_test PRIVATE LIBRARY="$<TARGET_FILE:libpeal>")
target_link_libraries(embed_dlopen_test PRIVATE PkgConfig::CMOCKA Threads::Threads ${CMAKE_DL_LIBS})
add_dependencies(embed_dlopen_test libpeal)
add_test(NAME runtime/dlopen COMMAND embed_dlopen_test)
