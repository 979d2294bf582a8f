peal_layer(verify
  actors.c components.c conflicts.c contents.c cycles.c explorer.c lasso.c layout.c liveness.c
  machine.c move.c outcomes.c pass.c pedigree.c reference.c safety.c state.c store.c tree.c values.c
  verify.c verify_json.c verify_text.c witness.c)
target_link_libraries(peal_verify PUBLIC peal_observe)
