# Builds the example against an installed Peal:
#   cmake -S . -B build [-DCMAKE_PREFIX_PATH=PREFIX] && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(host LANGUAGES C)

find_package(peal 0.1 REQUIRED)
add_executable(host host.c)
target_link_libraries(host PRIVATE peal::peal)
