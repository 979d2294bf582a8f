peal_layer(cli arguments.c check.c console.c hazards.c replay.c run.c source.c stress.c)
target_link_libraries(peal_cli PUBLIC peal_stress)

add_executable(peal main.c)
target_link_libraries(peal PRIVATE peal_cli)
set_target_properties(peal PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The sanitizers bring their own allocators. Nothing names jemalloc, so the linker must be told to
# keep it.
if(NOT PEAL_SANITIZE)
  pkg_check_modules(JEMALLOC REQUIRED IMPORTED_TARGET jemalloc)
  target_link_libraries(peal PRIVATE -Wl,--push-state,--no-as-needed PkgConfig::JEMALLOC
                                     -Wl,--pop-state)
endif()
