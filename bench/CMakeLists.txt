enable_language(CXX)
find_package(benchmark REQUIRED)
pkg_check_modules(JEMALLOC REQUIRED IMPORTED_TARGET jemalloc)

# The project's warnings include some that C++ does not have.
get_directory_property(options COMPILE_OPTIONS)
list(TRANSFORM options REPLACE ".*-prototypes$" "$<$<COMPILE_LANGUAGE:C>:\\0>")
set_directory_properties(PROPERTIES COMPILE_OPTIONS "${options}")

add_executable(peal-micro micro/allocator.c micro/bench.cc micro/crew.c micro/deque.c
                          micro/main.c micro/monitors.c micro/primitive.c micro/processes.c
                          micro/servers.c)
target_link_libraries(peal-micro PRIVATE peal_runtime benchmark::benchmark PkgConfig::JEMALLOC)
set_target_properties(peal-micro PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(spin)
