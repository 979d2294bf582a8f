peal_layer(compare chart.c comparison.c json.c lap.c printable.c rounds.c sample.c table.c words.c)
target_link_libraries(peal_compare PUBLIC peal_observe)
