/* Memory, by the page. */
#ifndef PEAL_BASE_OS_PAGES_H
#define PEAL_BASE_OS_PAGES_H

#include <stddef.h>

enum { HUGE_PAGE = 2 << 20 };

/* Zeroed, and paid for only as it is touched. NULL if there is no room. */
void *pages_map(size_t bytes);

/* All of a mapping, or its end from any multiple of HUGE_PAGE. */
void pages_unmap(void *memory, size_t bytes);

/* Asks for huge pages wherever one fits into this memory, which may be malloc's. Page faults are
 * most of the cost of filling much memory, and a huge page takes one in place of 512. */
void pages_prefer_huge(void *memory, size_t bytes);

#endif
