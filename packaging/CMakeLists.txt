# libpeal, what `cmake --install` installs, and the Debian package. See docs/installing.md.
include(CMakePackageConfigHelpers)

# It takes no allocator of its own: a host that loads it with dlopen has no room for jemalloc's
# thread-local storage. Until 1.0 a minor version may change the structs of peal.h.
add_library(libpeal SHARED $<TARGET_OBJECTS:peal_runtime>)
target_link_libraries(libpeal PRIVATE peal_runtime)
# liburcu runs code of its own when a thread that was a worker exits, even after a dlclose.
target_link_options(libpeal PRIVATE LINKER:-z,nodelete)
set_target_properties(libpeal PROPERTIES OUTPUT_NAME peal EXPORT_NAME peal
                      VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
configure_file(${PROJECT_SOURCE_DIR}/runtime/peal.h include/peal.h COPYONLY)
target_include_directories(libpeal INTERFACE
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

foreach(home ${PROJECT_BINARY_DIR} ${CMAKE_CURRENT_BINARY_DIR})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/library ${home}/${PEAL_LIBRARY_LINK} SYMBOLIC)
endforeach()

install(TARGETS peal)
install(TARGETS libpeal EXPORT peal)
install(FILES ${PROJECT_SOURCE_DIR}/runtime/peal.h TYPE INCLUDE)

# Both descriptions find the library from where they lie, so the installed tree can be moved.
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/peal)
write_basic_package_version_file(peal-config-version.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT peal NAMESPACE peal:: FILE peal-config.cmake DESTINATION ${cmake_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/peal-config-version.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH include_folder ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(peal.pc.in peal.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/peal.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(data ${CMAKE_INSTALL_DATADIR})
install(FILES peal.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${data}/bash-completion/completions RENAME peal)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/editors/vim ${PROJECT_SOURCE_DIR}/editors/textmate
                  ${PROJECT_SOURCE_DIR}/library
        DESTINATION ${data}/peal)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Peal project")
set(CPACK_PACKAGE_DESCRIPTION_FILE ${CMAKE_CURRENT_SOURCE_DIR}/description.txt)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc | c-compiler, libc6-dev | libc-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "clang, libclang-rt-dev, llvm")
include(CPack)
