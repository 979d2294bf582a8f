/* A doubly linked list that is known by one word, and is empty if that is zero. So it can lie in
 * memory that nobody sets up. */
#ifndef PEAL_BASE_RING_H
#define PEAL_BASE_RING_H

#include "base/basics.h"

typedef struct Link {
    struct Link *next, *previous; /* `next` is NULL once it has been taken out */
} Link;

typedef struct {
    Link *first;
} Ring;

/* As a hint, this may be asked without whatever lock guards the ring. */
static inline bool ring_is_empty(const Ring *ring) {
    return !__atomic_load_n(&ring->first, __ATOMIC_RELAXED);
}

/* NULL after the last. */
static inline Link *ring_after(const Ring *ring, const Link *link) {
    return link->next == ring->first ? NULL : link->next;
}

static inline void ring_push(Ring *ring, Link *link) {
    Link *first = ring->first;
    if (first) {
        *link = (Link){first, first->previous};
        first->previous = first->previous->next = link;
    } else {
        *link = (Link){link, link};
        __atomic_store_n(&ring->first, link, __ATOMIC_RELAXED);
    }
}

static inline void ring_remove(Ring *ring, Link *link) {
    Link *next = link->next;
    if (ring->first == link)
        __atomic_store_n(&ring->first, next == link ? NULL : next, __ATOMIC_RELAXED);
    next->previous = link->previous;
    link->previous->next = next;
    link->next = NULL;
}

#define RING_EACH(link, ring)                                                                      \
    for (Link * (link) = (ring)->first; (link); (link) = ring_after(ring, link))

#endif
