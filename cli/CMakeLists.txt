peal_layer(cli arguments.c console.c files.c hazards.c run.c source.c standalone.c)
target_link_libraries(peal_cli PUBLIC peal_stress)

# What `peal build` links programs with: one object, which `peal` carries inside itself.
set(standalone ${CMAKE_CURRENT_BINARY_DIR}/standalone-runtime.o)
set(layers peal_cli peal_stress peal_observe peal_runtime peal_front peal_bytecode peal_sync
           peal_sched peal_base)
list(TRANSFORM layers REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
if(JANSSON_LIBRARY MATCHES "\\.a$")
  list(APPEND archives ${JANSSON_LIBRARY})
endif()
if(PEAL_COVERAGE)
  list(APPEND archives -lgcov)
endif()
add_custom_command(
  OUTPUT ${standalone}
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib -Wl,--strip-debug,-u,peal_standalone_main
          -o ${standalone} ${archives}
  DEPENDS ${layers}
  VERBATIM)
set_source_files_properties(executable.c PROPERTIES OBJECT_DEPENDS ${standalone}
                            COMPILE_DEFINITIONS PEAL_STANDALONE_PATH="${standalone}")

add_executable(peal build.c check.c check_json.c compare.c edited.c executable.c main.c merge.c
                    replay.c search.c stress.c stress_tsan.c verify.c)
target_link_libraries(peal PRIVATE peal_cli peal_compare peal_verify)
set_target_properties(peal PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The sanitizers bring their own allocators. Nothing names jemalloc, so the linker must be told to
# keep it.
if(NOT PEAL_SANITIZE)
  pkg_check_modules(JEMALLOC REQUIRED IMPORTED_TARGET jemalloc)
  target_link_libraries(peal PRIVATE -Wl,--push-state,--no-as-needed PkgConfig::JEMALLOC
                                     -Wl,--pop-state)
endif()
