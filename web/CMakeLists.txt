# The page goes into the library as one array: page.html, with each @NAME.css@ or @NAME.js@ in it
# replaced by that file. An edit to any of them makes CMake run again.
set(parts page.css model.js chart.js page.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.html ${parts})
file(READ page.html page)
foreach(part ${parts})
  file(READ ${part} text)
  string(REPLACE "@${part}@" "${text}" page "${page}")
endforeach()
string(HEX "${page}" bytes)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(CONFIGURE OUTPUT page_bytes.c CONTENT "const unsigned char trace_page[] = {${bytes}0};\n")

target_sources(peal_stress PRIVATE chrome.c log.c page.c picture.c recorder.c words.c
                                   ${CMAKE_CURRENT_BINARY_DIR}/page_bytes.c)
