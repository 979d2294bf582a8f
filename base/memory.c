#include "base/memory.h"

#include <stdlib.h>

void quota_init(Quota *quota, int64_t limit, unsigned workers) {
    quota->left = limit;
    quota->limit = limit;
    quota->grain = limit / 2000 / workers;
}

bool allowance_draw(Allowance *allowance, int64_t amount) {
    Quota *quota = allowance->quota;
    int64_t needed = amount - allowance->credit;
    int64_t left = quota->left;
    while (left >= needed) {
        int64_t drawn = left - needed > quota->grain ? needed + quota->grain : left;
        if (atomic_compare_exchange_weak(&quota->left, &left, left - drawn)) {
            allowance->credit += drawn;
            return true;
        }
    }
    return false;
}

static void *allocate_huge_page(void) {
    void *memory = aligned_alloc(HUGE_PAGE, HUGE_PAGE);
    if (memory)
        pages_prefer_huge(memory, HUGE_PAGE);
    return memory;
}

void *memory_allocate(Allowance *allowance, size_t bytes) {
    if (!allowance_take(allowance, (int64_t)bytes))
        return NULL;
    void *memory = bytes == HUGE_PAGE ? allocate_huge_page() : malloc(bytes);
    if (!memory)
        allowance_give(allowance, (int64_t)bytes);
    return memory;
}

void memory_free(Allowance *allowance, void *memory, size_t bytes) {
    free(memory);
    allowance_give(allowance, (int64_t)bytes);
}
