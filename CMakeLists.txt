cmake_minimum_required(VERSION 3.18)
project(peal VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Multicore runtime and hazard finder for CLANG, a concurrent Pascal")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "The kind of build" FORCE)
endif()

option(PEAL_TESTS "Build the tests, which need CMocka and Python" OFF)
option(PEAL_BENCH "Build the microbenchmarks, which need Google Benchmark" OFF)
option(PEAL_WERROR "Treat warnings as errors" OFF)
option(PEAL_COVERAGE "Count the lines that run, for tests/coverage/run" OFF)
option(PEAL_SOAK "Build for the soak, with yields at the delicate points: docs/soak.md" OFF)
set(PEAL_SANITIZE "" CACHE STRING "Sanitizers to build with: thread, or address,undefined")

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes)
if(PEAL_WERROR)
  add_compile_options(-Werror)
endif()
if(PEAL_SOAK)
  add_compile_definitions(PEAL_SOAK)
endif()
if(PEAL_COVERAGE)
  add_compile_options(--coverage -fprofile-update=atomic -fprofile-abs-path)
  add_link_options(--coverage)
endif()
if(PEAL_SANITIZE)
  add_compile_options(-fsanitize=${PEAL_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -UNDEBUG)
  add_link_options(-fsanitize=${PEAL_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
include(GNUInstallDirs)
include(cmake/Layer.cmake)

set(PEAL_LIBRARY_LINK peal-library) # to library/, beside each binary in the build tree

foreach(folder base bytecode front sched sync runtime web observe stress verify compare cli packaging)
  add_subdirectory(${folder})
endforeach()

if(PEAL_BENCH)
  add_subdirectory(bench)
endif()

if(PEAL_TESTS)
  enable_testing()
  include(cmake/PythonTests.cmake)
  add_subdirectory(tests)
endif()
