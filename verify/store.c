#include "verify/store.h"

#include <string.h>
#include <xxhash.h>

#include "base/os/pages.h"

enum {
    UNIT = sizeof(uint64_t),
    CHUNK = 32 << 10,
    COUNTED_TOGETHER = 128, /* additions, so that threads seldom write the shared count */
    FIRST_BITS = 12,
    MOST_BITS = 32,
};

#define LARGEST_ARENA ((size_t)UINT32_MAX * UNIT)

/* Page faults would be much of a search's time, so all but a small start is in huge pages. */
static void *map_zeroes(size_t bytes, size_t small) {
    char *memory = pages_map(bytes);
    if (memory && bytes > small)
        pages_prefer_huge(memory + small, bytes - small);
    return memory;
}

static size_t table_bytes(unsigned bits) {
    return (size_t)UNIT << bits;
}

/* Under a cap on address space it takes half of what it can get, and leaves the rest. */
static void map_arena(Store *store) {
    size_t wanted = store->limit < LARGEST_ARENA ? store->limit : LARGEST_ARENA;
    for (size_t bytes = wanted; bytes >= CHUNK && !store->arena; bytes /= 2) {
        store->arena = map_zeroes(2 * bytes, HUGE_PAGE);
        store->arena_bytes = 2 * bytes;
        store->limit = bytes;
    }
    if (!store->arena)
        return;
    size_t kept = (store->limit + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (kept < store->arena_bytes) {
        pages_unmap(store->arena + kept, store->arena_bytes - kept);
        store->arena_bytes = kept;
    }
}

bool store_init(Store *store, size_t limit, unsigned threads) {
    *store = (Store){.limit = limit, .bits = FIRST_BITS, .carved = UNIT};
    while ((size_t)1 << store->bits < (size_t)8 * COUNTED_TOGETHER * threads)
        store->bits++;
    store->charged = table_bytes(store->bits);
    store->table = map_zeroes(table_bytes(store->bits), 0);
    if (!store->table)
        return false;
    map_arena(store);
    if (!store->arena) {
        pages_unmap(store->table, table_bytes(store->bits));
        return false;
    }
    rwlock_init(&store->growth);
    return true;
}

void store_free(Store *store) {
    pages_unmap(store->arena, store->arena_bytes);
    pages_unmap(store->table, table_bytes(store->bits));
    rwlock_destroy(&store->growth);
}

bool store_charge(Store *store, size_t bytes) {
    if (atomic_fetch_add(&store->charged, bytes) + bytes <= store->limit)
        return true;
    store->charged -= bytes;
    return false;
}

void store_enter(Visitor *visitor) {
    rwlock_read(&visitor->store->growth);
}

void store_leave(Visitor *visitor) {
    rwlock_unlock(&visitor->store->growth);
}

uint64_t store_hash(const uint8_t *key, size_t length) {
    return XXH3_64bits(key, length);
}

/* ---- Growing ---- */

static bool is_crowded(const Store *store) {
    return store->count > ((size_t)5 << store->bits) / 8;
}

/* A word holds the bits that locate it, so growing reads no key, and writes nearly in order. */
static bool grow(Store *store) {
    unsigned bits = store->bits + 1;
    if (bits > MOST_BITS || !store_charge(store, table_bytes(bits)))
        return false;
    uint64_t *table = map_zeroes(table_bytes(bits), 0);
    if (!table) {
        store->charged -= table_bytes(bits);
        return false;
    }
    for (size_t i = 0; i < (size_t)1 << store->bits; i++) {
        uint64_t word = atomic_load_explicit(&store->table[i], memory_order_relaxed);
        size_t at = word >> (64 - bits);
        while (word && table[at])
            at = (at + 1) & (((size_t)1 << bits) - 1);
        if (word)
            table[at] = word;
    }
    pages_unmap(store->table, table_bytes(store->bits));
    store->charged -= table_bytes(store->bits);
    store->table = (_Atomic uint64_t *)table;
    store->bits = bits;
    return true;
}

/* A visitor that is refused stays at its limit, and so adds nothing more. */
static bool count_additions(Visitor *visitor) {
    Store *store = visitor->store;
    bool has_room = true;
    if (is_crowded(store)) {
        store_leave(visitor);
        rwlock_write(&store->growth);
        has_room = !is_crowded(store) || grow(store);
        store_leave(visitor);
        store_enter(visitor);
    }
    if (has_room) {
        store->count += visitor->uncounted;
        visitor->uncounted = 0;
    }
    return has_room;
}

/* ---- Adding ---- */

NodeId store_allocate(Visitor *visitor, size_t bytes) {
    bytes = (bytes + UNIT - 1) / UNIT * UNIT;
    if (bytes > visitor->end - visitor->next) {
        size_t chunk = bytes > CHUNK / 8 ? bytes : CHUNK;
        if (!store_charge(visitor->store, chunk))
            return 0;
        visitor->next = atomic_fetch_add(&visitor->store->carved, chunk);
        visitor->end = visitor->next + chunk;
    }
    visitor->next += bytes;
    return (NodeId)((visitor->next - bytes) / UNIT);
}

static NodeId make_node(Visitor *visitor, const uint8_t *key, size_t length) {
    NodeId id = store_allocate(visitor, sizeof(Node) + length);
    if (id) {
        Node *node = store_node(visitor->store, id);
        node->length = (uint32_t)length;
        memcpy(node->key, key, length);
    }
    return id;
}

static bool has_key(const Node *node, const uint8_t *key, size_t length) {
    return node->length == length && memcmp(node->key, key, length) == 0;
}

NodeId store_add(Visitor *visitor, const uint8_t *key, size_t length, uint64_t hash, bool *is_new) {
    *is_new = false;
    if (unlikely(visitor->uncounted == COUNTED_TOGETHER) && !count_additions(visitor))
        return 0;
    const Store *store = visitor->store;
    size_t mask = ((size_t)1 << store->bits) - 1;
    NodeId own = 0;
    for (size_t at = hash >> (64 - store->bits);; at = (at + 1) & mask) {
        /* Both acquire from the compare-and-swap that published the word. */
        uint64_t word = atomic_load_explicit(&store->table[at], memory_order_acquire);
        if (!word) {
            if (!own && !(own = make_node(visitor, key, length)))
                return 0;
            *is_new =
                atomic_compare_exchange_strong(&store->table[at], &word, hash >> 32 << 32 | own);
            visitor->uncounted += *is_new;
            if (*is_new)
                return own;
        }
        if (word >> 32 == hash >> 32 && has_key(store_node(store, (NodeId)word), key, length))
            return (NodeId)word;
    }
}
