peal_layer(runtime cobegin.c deadlock.c describe.c dump.c fault.c input.c interpreter.c memory.c
           observer.c operations.c output.c program.c run.c stack.c)
target_link_libraries(peal_runtime PUBLIC peal_front peal_sync)
target_compile_definitions(peal_runtime PRIVATE PEAL_VERSION="${PROJECT_VERSION}")

# gcc would merge the interpreter's indirect jumps into one, which the CPU then cannot predict.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  target_compile_options(peal_runtime PRIVATE -fno-crossjumping -fno-tree-slp-vectorize)
endif()
