# The timeline goes into observe/ as one array: page.html, with each @NAME.css@ or @NAME.js@ in it
# replaced by that file. An edit to any of them makes CMake run again.
set(parts page.css model.js chart.js page.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS timeline/page.html)
file(READ timeline/page.html page)
foreach(part ${parts})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS timeline/${part})
  file(READ timeline/${part} text)
  string(REPLACE "@${part}@" "${text}" page "${page}")
endforeach()
string(HEX "${page}" bytes)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(CONFIGURE OUTPUT page_bytes.c CONTENT "const unsigned char trace_page[] = {${bytes}0};\n")
