target_sources(peal PRIVATE compare.c)
