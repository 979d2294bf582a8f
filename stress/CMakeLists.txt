# The archives are preferred, so that `peal run` does not load libraries that it never calls.
pkg_check_modules(STRESS REQUIRED jansson libxxhash)
find_library(JANSSON_LIBRARY NAMES libjansson.a jansson HINTS ${STRESS_LIBRARY_DIRS} REQUIRED)
find_library(XXHASH_LIBRARY NAMES libxxhash.a xxhash HINTS ${STRESS_LIBRARY_DIRS} REQUIRED)

peal_layer(stress array.c changes.c clock.c decode.c explain.c hazard.c hunt.c json.c map.c narrate.c races.c refine.c
           report.c report_json.c report_text.c rollback.c roster.c schedule.c schedule_file.c
           shadow.c shrink.c story.c stuck.c subject.c timeout.c trial.c tsan.c)
target_include_directories(peal_stress SYSTEM PUBLIC ${STRESS_INCLUDE_DIRS})
target_link_libraries(peal_stress PUBLIC peal_runtime ${JANSSON_LIBRARY} ${XXHASH_LIBRARY})

add_subdirectory(soak)
add_subdirectory(trace)
add_subdirectory(verify)
