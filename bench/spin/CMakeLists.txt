pkg_check_modules(URCU_TABLE REQUIRED IMPORTED_TARGET liburcu-cds liburcu-qsbr)

add_executable(peal-visited visited.c)
target_link_libraries(peal-visited PRIVATE peal_verify PkgConfig::URCU_TABLE)
set_target_properties(peal-visited PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
