peal_layer(stress
  campaign.c explain.c fibers.c hunt.c length.c report.c report_json.c report_text.c)
target_link_libraries(peal_stress PUBLIC peal_observe)

add_subdirectory(soak)
