# With PEAL_SANITIZE=fuzzer-no-link,... these are libFuzzer programs, which ./run drives. In other
# builds each is a test, over its seeds and over every input that the fuzzer ever found a fault with.
function(peal_harness name layer)
  cmake_parse_arguments(PARSE_ARGV 2 HARNESS "" "" "SOURCES;INPUTS")
  add_executable(fuzz_${name} ${name}.c ${HARNESS_SOURCES})
  target_link_libraries(fuzz_${name} PRIVATE peal_${layer})
  if(PEAL_SANITIZE MATCHES fuzzer)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE rerun.c)
    file(GLOB inputs CONFIGURE_DEPENDS findings/${name}/* ${HARNESS_INPUTS})
    add_test(NAME fuzz/${name} COMMAND fuzz_${name} ${inputs})
    set_tests_properties(fuzz/${name} PROPERTIES TIMEOUT 120)
  endif()
endfunction()

peal_harness(front front SOURCES ../front/verifier.c ../front/verifier_atomics.c ../front/verifier_memory.c
             INPUTS ../programs/*/*.cln)
peal_harness(schedule observe INPUTS ../stress/format_1.json ${PROJECT_SOURCE_DIR}/examples/*.json)
