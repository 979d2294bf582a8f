add_library(front_test_support STATIC support.c verifier.c verifier_atomics.c verifier_memory.c)
target_link_libraries(front_test_support PUBLIC peal_front PkgConfig::CMOCKA)

foreach(name source lexer rules recovery directives std_1984 limits instructions sharing bytecode
             ranges traps memory types instances channels)
  peal_unit_test(front ${name})
  target_link_libraries(front_${name}_test PRIVATE front_test_support)
endforeach()

# The compiler takes all its memory from these two, which this test makes fail.
target_link_options(front_memory_test PRIVATE -Wl,--wrap=calloc,--wrap=realloc)
