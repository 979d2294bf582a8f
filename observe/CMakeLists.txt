# The archives are preferred, so that `peal run` does not load libraries that it never calls.
pkg_check_modules(OBSERVE REQUIRED jansson libxxhash)
find_library(JANSSON_LIBRARY NAMES libjansson.a jansson HINTS ${OBSERVE_LIBRARY_DIRS} REQUIRED)
find_library(XXHASH_LIBRARY NAMES libxxhash.a xxhash HINTS ${OBSERVE_LIBRARY_DIRS} REQUIRED)

peal_layer(observe
  effect.c ending.c endless.c finding.c group.c hazard.c json.c polling.c rollback.c roster.c
  stuck.c words.c
  race/clock.c race/order.c race/races.c race/shadow.c
  schedule/diff.c schedule/edit.c schedule/harm.c schedule/refit.c schedule/revision.c
  schedule/round.c schedule/schedule.c schedule/schedule_file.c schedule/shrink.c
  schedule/subject.c schedule/timeout.c schedule/trial.c
  story/causes.c story/changes.c story/culprits.c story/plot.c story/story.c story/teller.c
  trace/chrome.c trace/log.c trace/page.c trace/picture.c trace/recorder.c trace/seats.c)
target_include_directories(peal_observe SYSTEM PUBLIC ${OBSERVE_INCLUDE_DIRS})
target_link_libraries(peal_observe PUBLIC peal_runtime ${JANSSON_LIBRARY} ${XXHASH_LIBRARY})
target_sources(peal_observe PRIVATE ${PROJECT_BINARY_DIR}/web/page_bytes.c)
