# All that works on times already taken, so that the tests can give it times of their own.
add_library(peal_comparison STATIC chart.c comparison.c json.c sample.c table.c words.c)
target_link_libraries(peal_comparison PUBLIC peal_cli)

target_sources(peal PRIVATE compare.c lap.c rounds.c)
target_link_libraries(peal PRIVATE peal_comparison)
