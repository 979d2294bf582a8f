pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# peal_unit_test(LAYER NAME [SOURCE...]) builds NAME_test.c against that layer alone.
function(peal_unit_test layer name)
  add_executable(${layer}_${name}_test ${name}_test.c ${ARGN})
  target_link_libraries(${layer}_${name}_test PRIVATE peal_${layer} PkgConfig::CMOCKA)
  add_test(NAME ${layer}/${name} COMMAND ${layer}_${name}_test)
  set_tests_properties(${layer}/${name} PROPERTIES TIMEOUT 120)
endfunction()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
