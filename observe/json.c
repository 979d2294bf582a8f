#include "observe/json.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define HEX_DIGITS "0123456789abcdef"

enum { LONGEST_KEY = 32, HASH_DIGITS = 16 };

static json_t *likeness(const char *bytes, size_t length) {
    static const char replacement[] = {'\xEF', '\xBF', '\xBD'};
    char *text = calloc(length, sizeof replacement);
    size_t used = 0;
    for (size_t i = 0; text && i < length; i++) {
        bool is_ascii = (unsigned char)bytes[i] < 0x80;
        size_t size = is_ascii ? 1 : sizeof replacement;
        memcpy(text + used, is_ascii ? &bytes[i] : replacement, size);
        used += size;
    }
    json_t *string = json_stringn(text, used);
    free(text);
    return string;
}

static json_t *hexadecimal(const char *bytes, size_t length) {
    char *text = calloc(length, 2);
    for (size_t i = 0; text && i < length; i++) {
        text[2 * i] = HEX_DIGITS[(unsigned char)bytes[i] >> 4];
        text[2 * i + 1] = HEX_DIGITS[bytes[i] & 0xF];
    }
    json_t *string = json_stringn(text, 2 * length);
    free(text);
    return string;
}

json_t *json_with_bytes(json_t *object, const char *key, const char *bytes, size_t length) {
    char hex_key[LONGEST_KEY];
    snprintf(hex_key, sizeof hex_key, "%s_hex", key);
    if (json_object_set_new(object, key, json_stringn(length ? bytes : "", length)) == 0 ||
        (length && json_object_set_new(object, key, likeness(bytes, length)) == 0 &&
         json_object_set_new(object, hex_key, hexadecimal(bytes, length)) == 0))
        return object;
    json_decref(object);
    return NULL;
}

json_t *json_with_text(json_t *object, const char *key, const char *text) {
    return json_with_bytes(object, key, text, strlen(text));
}

json_t *json_with_item(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *json_hash(uint64_t hash) {
    return json_sprintf("%016" PRIx64, hash);
}

json_t *json_definitions(const Recipe *recipe) {
    json_t *list = json_array();
    ARRAY_EACH (definition, &recipe->definitions) {
        json_t *item = json_with_text(json_object(), "name", definition->name);
        list = json_with_item(list, json_with_text(item, "value", definition->value));
    }
    return list;
}

bool json_write(FILE *out, json_t *root) {
    errno = ENOMEM;
    bool written = root && json_dumpf(root, out, JSON_INDENT(1) | JSON_REAL_PRECISION(6)) == 0 &&
                   fputc('\n', out) != EOF && fflush(out) == 0;
    json_decref(root);
    return written;
}

void json_complain(JsonReader *reader, const char *format, ...) {
    if (reader->problem[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->problem, sizeof reader->problem, format, arguments);
    va_end(arguments);
}

/* Some Windows programs put one before all that they write. */
static void skip_byte_order_mark(FILE *in) {
    for (const char *mark = "\xEF\xBB\xBF"; *mark; mark++) {
        int byte = getc(in);
        if (byte != (unsigned char)*mark) {
            ungetc(byte, in);
            return;
        }
    }
}

json_t *json_read_root(JsonReader *reader, FILE *in, size_t flags, int newest, const char *telltale,
                       const char *what) {
    json_error_t error;
    skip_byte_order_mark(in);
    json_t *root = json_loadf(in, flags | JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES, &error);
    json_int_t format = json_integer_value(json_object_get(root, "format"));
    reader->path[0] = '\0';
    if (ferror(in))
        json_complain(reader, "%s", strerror(errno));
    else if (!root)
        json_complain(reader, "it is not JSON, or is damaged: line %d, column %d: %s", error.line,
                      error.column, error.text);
    else if (format > newest)
        json_complain(reader, "it has format %lld, and this version of Peal knows none after %d",
                      format, newest);
    else if (format < JSON_FORMAT || !json_object_get(root, telltale))
        json_complain(reader, "it is not %s: that has \"format\": %d and \"%s\"", what, JSON_FORMAT,
                      telltale);
    return root;
}

json_t *json_read_item(JsonReader *reader, const json_t *list, const char *name, size_t index) {
    json_t *item = json_array_get(list, index);
    snprintf(reader->path, sizeof reader->path, "%s[%zu].", name, index);
    if (!json_is_object(item))
        json_complain(reader, "%s[%zu] must be an object", name, index);
    return item;
}

static void expect(JsonReader *reader, const json_t *object, const char *key, const char *wanted) {
    if (json_object_get(object, key))
        json_complain(reader, "%s%s must be %s", reader->path, key, wanted);
    else
        json_complain(reader, "%s%s is missing", reader->path, key);
}

json_t *json_read(JsonReader *reader, const json_t *object, const char *key, json_type type) {
    static const char *const kinds[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list", [JSON_STRING] = "a string"};
    json_t *value = json_object_get(object, key);
    if (!value || json_typeof(value) != type)
        expect(reader, object, key, kinds[type]);
    return reader->problem[0] ? NULL : value;
}

bool json_read_flag(JsonReader *reader, const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    if (!json_is_boolean(value))
        expect(reader, object, key, "true or false");
    return !reader->problem[0] && json_is_true(value);
}

uint64_t json_read_number(JsonReader *reader, const json_t *object, const char *key,
                          uint64_t most) {
    const json_t *value = json_object_get(object, key);
    if (!json_is_integer(value) || (uint64_t)json_integer_value(value) > most) {
        char wanted[64];
        snprintf(wanted, sizeof wanted, "a whole number from 0 to %" PRIu64, most);
        expect(reader, object, key, wanted);
    }
    return reader->problem[0] ? 0 : (uint64_t)json_integer_value(value);
}

uint64_t json_read_count(JsonReader *reader, const json_t *object, const char *key, uint64_t most,
                         uint64_t absent) {
    return json_object_get(object, key) ? json_read_number(reader, object, key, most) : absent;
}

uint64_t json_read_hash(JsonReader *reader, const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    if (text && strspn(text, HEX_DIGITS) == HASH_DIGITS && !text[HASH_DIGITS])
        return reader->problem[0] ? 0 : strtoull(text, NULL, 16);
    expect(reader, object, key, "16 hexadecimal digits");
    return 0;
}

unsigned json_read_word(JsonReader *reader, const json_t *object, const char *key,
                        const char *const *words) {
    const char *text = json_string_value(json_read(reader, object, key, JSON_STRING));
    for (unsigned i = 0; text && words[i]; i++)
        if (strcmp(words[i], text) == 0)
            return i;
    json_complain(reader, "%s%s must be a word such as \"%s\" or \"%s\"", reader->path, key,
                  words[0], words[1]);
    return 0;
}

static void decode_in_place(Text *text) {
    text->length /= 2;
    for (size_t i = 0; i < text->length; i++)
        text->bytes[i] =
            (char)strtoul((char[]){text->bytes[2 * i], text->bytes[2 * i + 1], 0}, NULL, 16);
    text->bytes[text->length] = '\0';
}

Text json_read_bytes(JsonReader *reader, const json_t *object, const char *key) {
    char hex_key[LONGEST_KEY];
    snprintf(hex_key, sizeof hex_key, "%s_hex", key);
    bool is_hex = json_object_get(object, hex_key);
    const json_t *value = json_read(reader, object, is_hex ? hex_key : key, JSON_STRING);
    size_t length = json_string_length(value);
    if (value && is_hex && (length % 2 || strspn(json_string_value(value), HEX_DIGITS) != length))
        expect(reader, object, hex_key, "pairs of hexadecimal digits");
    if (reader->problem[0])
        return (Text){0};
    Text text = text_copy(json_string_value(value), length);
    if (!text.bytes)
        json_complain(reader, "out of memory");
    else if (is_hex)
        decode_in_place(&text);
    return text;
}
