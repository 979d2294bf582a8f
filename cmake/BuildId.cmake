# Run as a script. Writes OUTPUT, a header with a hash of SETTINGS and of the files in SOURCES, so
# that native code cached by one build of Peal is never loaded by another.
set(all "${SETTINGS}")
foreach(source IN LISTS SOURCES)
  file(SHA256 "${source}" hash)
  string(APPEND all ${hash})
endforeach()
string(SHA256 id "${all}")
file(WRITE "${OUTPUT}" "#define PEAL_BUILD_ID \"${id}\"\n")
