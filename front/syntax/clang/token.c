#include "front/syntax/clang/token.h"

#include <stdio.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "front/common/limits.h"
#include "front/common/spelling.h"

enum { FIRST_TABLE_CAPACITY = 256 };

const char *token_text(TokenKind kind) {
#define X(name, text) [TOKEN_##name] = (text),
    static const char *const texts[TOKEN_KIND_COUNT] = {OPERATORS(X) SIGNS(X) KEYWORDS(X)};
#undef X
    return texts[kind];
}

static Name **find_slot(const NameTable *table, const char *key, uint32_t hash) {
    for (uint32_t i = hash;; i++) {
        Name **slot = &table->slots[i & (table->capacity - 1)];
        if (!*slot || ((*slot)->hash == hash && strcmp((*slot)->key, key) == 0))
            return slot;
    }
}

static void grow(NameTable *table) {
    NameTable old = *table;
    table->capacity = old.capacity ? old.capacity * 2 : FIRST_TABLE_CAPACITY;
    table->slots = arena_allocate(table->arena, table->capacity * sizeof(Name *));
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.slots[i])
            *find_slot(table, old.slots[i]->key, old.slots[i]->hash) = old.slots[i];
}

static Name *intern_key(NameTable *table, const char *key, size_t length) {
    if (table->count >= table->capacity / 2)
        grow(table);
    uint32_t hash = XXH32(key, length, 0);
    Name **slot = find_slot(table, key, hash);
    if (!*slot) {
        const char *copy = arena_string(table->arena, key, length);
        *slot = ARENA_NEW(table->arena, Name);
        **slot = (Name){.key = copy, .spelling = copy, .hash = hash, .token = TOKEN_NAME};
        table->count++;
    }
    return *slot;
}

Name *names_intern(NameTable *table, const char *spelling) {
    char key[MAX_NAME_LENGTH + 1];
    size_t length = 0;
    for (; spelling[length] && length < table->significant; length++)
        key[length] = spelling_lower(spelling[length]);
    key[length] = '\0';
    Name *name = intern_key(table, key, length);
    if (strcmp(name->spelling, spelling) != 0)
        name->spelling = arena_duplicate(table->arena, spelling);
    return name;
}

Name *names_qualified(NameTable *table, intptr_t owner, const Name *member) {
    char key[2 * (MAX_NAME_LENGTH + 1)];
    return intern_key(table, key,
                      (size_t)snprintf(key, sizeof key, "%jd.%s", (intmax_t)owner, member->key));
}

NameTable *names_new(Arena *arena, bool std_1984) {
    NameTable *table = ARENA_NEW(arena, NameTable);
    *table = (NameTable){.arena = arena,
                         .significant = std_1984 ? STD_SIGNIFICANT_CHARACTERS : MAX_NAME_LENGTH};
    for (TokenKind kind = FIRST_KEYWORD; kind < TOKEN_KIND_COUNT; kind++)
        names_intern(table, token_text(kind))->token = kind;
    names_intern(table, "synchronizer")->token = TOKEN_SYNCHRONISER;
#define X(name, text) names_intern(table, text)->word = WORD_##name;
    WORDS(X)
#undef X
    return table;
}
