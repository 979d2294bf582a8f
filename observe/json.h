/* What the two JSON formats share: bytes that need not be UTF-8, and reading with clear errors. */
#ifndef PEAL_OBSERVE_JSON_H
#define PEAL_OBSERVE_JSON_H

#include <jansson.h>

#include "observe/schedule/subject.h"
#include "runtime/core/recipe.h"

enum { JSON_FORMAT = 1 };

/* Sets `key` to the bytes. If they are not UTF-8, it gets a likeness with U+FFFD in it, and
 * KEY_hex gets the bytes. Returns the object, or frees it and returns NULL if memory runs out. */
json_t *json_with_bytes(json_t *object, const char *key, const char *bytes, size_t length);
json_t *json_with_text(json_t *object, const char *key, const char *text);

/* Appends and takes `item`, and returns as above. */
json_t *json_with_item(json_t *array, json_t *item);

/* Sixteen hexadecimal digits, since JSON's numbers cannot be trusted with 64 bits. */
json_t *json_hash(uint64_t hash);

/* [{"name", "value"}], or NULL if memory runs out. */
json_t *json_definitions(const Recipe *recipe);

/* Writes and frees it. On failure errno is set. */
bool json_write(FILE *out, json_t *root);

/* Keeps the first thing that was wrong. After that every function below gives 0 or NULL, so a
 * caller need look only once, at the end. All zero is a new one. */
typedef struct {
    char path[64]; /* such as "turns[3]." */
    char problem[256];
} JsonReader;

__attribute__((format(printf, 2, 3))) void json_complain(JsonReader *reader, const char *format,
                                                         ...);

/* The next object in the file, which must have a format up to `newest` and the key `telltale`. */
json_t *json_read_root(JsonReader *reader, FILE *in, size_t flags, int newest, const char *telltale,
                       const char *what);

/* An element of a list, which must be an object. It starts the path of what is read next. */
json_t *json_read_item(JsonReader *reader, const json_t *list, const char *name, size_t index);

json_t *json_read(JsonReader *reader, const json_t *object, const char *key, json_type type);
bool json_read_flag(JsonReader *reader, const json_t *object, const char *key);
uint64_t json_read_number(JsonReader *reader, const json_t *object, const char *key, uint64_t most);

/* For a number that older files do not have. */
uint64_t json_read_count(JsonReader *reader, const json_t *object, const char *key, uint64_t most,
                         uint64_t absent);
uint64_t json_read_hash(JsonReader *reader, const json_t *object, const char *key);

/* The index of the value among `words`, which ends in NULL. */
unsigned json_read_word(JsonReader *reader, const json_t *object, const char *key,
                        const char *const *words);

/* The caller frees the bytes. */
Text json_read_bytes(JsonReader *reader, const json_t *object, const char *key);

#endif
