target_sources(
  peal_stress
  PRIVATE actors.c codec.c components.c conflicts.c cycles.c explorer.c lasso.c layout.c machine.c
          move.c outcomes.c pass.c places.c queues.c safety.c state.c store.c tree.c verify.c
          verify_json.c verify_text.c witness.c)
