# peal_layer(NAME SOURCE...) makes the library peal_NAME from the current folder.
#
# The project's root is on no include path. Each layer exports a folder that holds one link, to
# itself, so "sync/monitor.h" is found only by targets that link peal_sync, and an include against
# the arrows fails to build.
function(peal_layer name)
  set(exported ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${exported})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${exported}/${name} SYMBOLIC)
  add_library(peal_${name} STATIC ${ARGN})
  target_include_directories(peal_${name} PUBLIC ${exported})
  # The same objects serve `peal` and libpeal, which exports only what peal.h declares.
  set_target_properties(peal_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                C_VISIBILITY_PRESET hidden)
endfunction()
