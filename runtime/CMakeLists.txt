pkg_check_modules(XXHASH REQUIRED libxxhash) # used as a header alone

file(GLOB_RECURSE identifying CONFIGURE_DEPENDS
     ../base/*.h ../bytecode/*.[ch] ../front/*.[ch] ../sched/*.h ../sync/*.h *.[ch])
add_custom_command(
  OUTPUT build_id.h
  COMMAND ${CMAKE_COMMAND} "-DSOURCES=${identifying}" "-DSETTINGS=${PEAL_SANITIZE}"
          -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/build_id.h
          -P ${PROJECT_SOURCE_DIR}/cmake/BuildId.cmake
  DEPENDS ${identifying}
  VERBATIM)
add_custom_target(peal_generated DEPENDS build_id.h)

peal_layer(runtime
  compile.c driver.c unit_search.c watch.c
  core/cobegin.c core/extent.c core/guard.c core/observer.c core/operation.c core/owner.c core/part.c
  core/recipe.c core/run.c core/selection.c core/stack.c
  interp/atomic.c interp/interpreter.c interp/perform.c interp/relay.c
  io/fetcher.c io/input.c io/input_kind.c io/output.c io/scan.c io/text.c
  native/claims.c native/translate/strip.c
  native/cache.c native/door.c native/emit.c native/emitter.c native/engine.c native/hoist.c
  native/foreground.c native/forks.c native/forms.c native/heat.c native/layout.c native/lazy.c
  native/module.c native/translate/fork.c
  native/object.c native/plan.c native/service.c native/shortcut.c
  native/toolchain.c native/translate/atomic.c
  native/translate/bytes.c native/translate/control.c native/translate/formula.c
  native/translate/input.c native/translate/line.c native/translate/memory.c
  native/translate/select.c native/translate/sync.c native/translate/translate.c
  report/assertion.c report/bad_input.c report/cycle.c report/deadlock.c report/describe.c
  report/dump.c report/fault.c report/partners.c report/position.c report/range.c report/subscript.c report/takers.c
  report/value.c report/waits.c)
add_dependencies(peal_runtime peal_generated)
target_link_libraries(peal_runtime PUBLIC peal_front peal_sync)
target_include_directories(peal_runtime PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${XXHASH_INCLUDE_DIRS})
set(prelude ${CMAKE_CURRENT_SOURCE_DIR}/native/prelude.h)
set_source_files_properties(native/module.c PROPERTIES OBJECT_DEPENDS ${prelude})
target_compile_definitions(peal_runtime PRIVATE PEAL_VERSION="${PROJECT_VERSION}"
                                                PEAL_PRELUDE_PATH="${prelude}")

# Where the library of units may be, from the folder of `peal` or of libpeal: behind a link in the
# build tree, or where it is installed.
set(ways \"${PEAL_LIBRARY_LINK}\")
foreach(home ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  file(RELATIVE_PATH way ${home} ${CMAKE_INSTALL_FULL_DATADIR}/peal/library)
  string(APPEND ways ,\"${way}\")
endforeach()
set_source_files_properties(unit_search.c PROPERTIES COMPILE_DEFINITIONS PEAL_WAYS_TO_LIBRARY=${ways})

# A sanitizer must see the generated code too, and through the same compiler's runtime.
if(PEAL_SANITIZE)
  target_compile_definitions(peal_runtime PUBLIC PEAL_USUAL_COMPILER="${CMAKE_C_COMPILER}"
                                                 PEAL_SANITIZER_FLAG="-fsanitize=${PEAL_SANITIZE}")
else()
  target_compile_definitions(peal_runtime PUBLIC PEAL_USUAL_COMPILER="cc"
                                                 PEAL_SANITIZER_FLAG="-fno-sanitize=all")
endif()

# gcc would merge the interpreter's indirect jumps into one, which the CPU then cannot predict.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  target_compile_options(peal_runtime PRIVATE -fno-crossjumping -fno-tree-slp-vectorize)
endif()
