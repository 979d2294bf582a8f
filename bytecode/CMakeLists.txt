peal_layer(bytecode
  bytecode.c listing.c liveness.c opcodes.c server.c type.c)
target_link_libraries(peal_bytecode PUBLIC peal_base m)
