#include "front/common/spelling.h"

#include <string.h>

#include "base/arena.h"

enum { MOST_EDITS = 3, LETTERS_PER_EDIT = 3 };

/* Whether so many insertions, deletions, changes and swaps of neighbours turn a into b. */
static bool within(const char *a, const char *b, int edits) {
    while (*a && spelling_lower(*a) == spelling_lower(*b))
        a++, b++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) <= (size_t)edits;
    if (edits-- == 0)
        return false;
    bool swapped = spelling_lower(a[0]) == spelling_lower(b[1]) &&
                   spelling_lower(a[1]) == spelling_lower(b[0]);
    return within(a + 1, b + 1, edits) || within(a + 1, b, edits) || within(a, b + 1, edits) ||
           (swapped && within(a + 2, b + 2, edits));
}

/* Short words are all alike, so the longer they are the more they may differ. */
static int edits_allowed(const char *a, const char *b) {
    size_t m = strlen(a), n = strlen(b), edits = (m > n ? m : n) / LETTERS_PER_EDIT;
    if (m < 2 || n < 2)
        return 0;
    return edits < 1 ? 1 : edits > MOST_EDITS ? MOST_EDITS : (int)edits;
}

void spelling_consider(Guess *guess, const char *candidate) {
    int most = edits_allowed(guess->written, candidate);
    if (guess->best && most >= guess->distance)
        most = guess->distance - 1;
    for (int edits = most; edits > 0 && within(guess->written, candidate, edits); edits--) {
        guess->best = candidate;
        guess->distance = edits;
    }
}

const char *spelling_advice(const char *key) {
    static const struct {
        const char *name, *advice;
    } habits[] = {
        {"waitc", "in CLANG a process waits on a condition with 'C.qwait'"},
        {"signalc", "in CLANG a process signals a condition with 'C.qsignal'"},
        {"resume", "in CLANG a process signals a condition with 'C.qsignal'"},
        {"empty", "in CLANG a condition has no waiters if 'C.qlength = 0'"},
        {"nonempty", "in CLANG a condition has waiters if 'C.queue'"},
        {"initial", "in CLANG a semaphore starts as in 'var S: semaphore := 1;'"},
        {"initialsem", "in CLANG a semaphore starts as in 'var S: semaphore := 1;'"},
        {"null", "in CLANG the statement that does nothing is empty"},
        {"sleep", "in CLANG, write 'delay(Milliseconds)'"},
        {"print", "in CLANG, write 'write' or 'writeln'"},
        {"return", "in CLANG, write 'exit', or 'exit(Result)' in a function"},
        {"int", "in CLANG the type is 'integer', and 'trunc(X)' makes one of a real"},
        {"longint", "in CLANG an 'integer' has 64 bits"},
        {"int64", "in CLANG an 'integer' has 64 bits"},
        {"cardinal", "in CLANG an 'integer' has 64 bits"},
        {"qword", "in CLANG an 'integer' has 64 bits"},
        {"shortint", "in CLANG an 'integer' has 64 bits"},
        {"smallint", "in CLANG an 'integer' has 64 bits"},
        {"word", "declare 'type Word = 0..65535;'"},
        {"byte", "declare 'type Byte = 0..255;'"},
        {"double", "in CLANG a 'real' has 64 bits"},
        {"single", "in CLANG a 'real' has 64 bits"},
        {"extended", "in CLANG a 'real' has 64 bits"},
        {"ansistring", "in CLANG the type is 'string', or 'string[N]' for up to N bytes"},
        {"text", "CLANG has no files but its standard input and output"},
        {"output", "in CLANG, 'write' and 'writeln' name no file"},
        {"float", "in CLANG the type is 'real'"},
        {"bool", "in CLANG the type is 'boolean'"},
        {"result", "assign to the function's own name, or write 'exit(Value)'"},
        {"pi", "declare 'const Pi = 4 * arctan(1);'"},
        {"concat", "in CLANG, join strings with '+'"},
        {"str", "in CLANG, write 'S := format(X)'"},
        {"inttostr", "in CLANG, write 'format(X)'"},
        {"setlength", "in CLANG, shorten a string with 'S := copy(S, 1, N)'"},
        {"delete", "in CLANG, build the new string with 'copy' and '+'"},
        {"insert", "in CLANG, build the new string with 'copy' and '+'"},
        {"val", "after 'uses Strings;', write 'ParseInteger(S, Value)'"},
        {"strtoint", "after 'uses Strings;', write 'ParseInteger(S, Value)'"},
        {"upcase", "it comes with 'uses Strings;'"},
        {"uppercase", "it comes with 'uses Strings;'"},
        {"lowercase", "it comes with 'uses Strings;'"},
        {"trim", "it comes with 'uses Strings;'"},
        {"randomize", "leave it out: only --seed makes 'random' repeat itself"},
        {"len", "in CLANG, write 'length(S)'"},
        {"default", "in CLANG a case ends with 'else', which has no ':'"},
        {"goto", "CLANG has no labels: use 'break', 'continue' or 'exit'"},
        {"nil", "CLANG has no pointers: use an index into an array"},
        {"new", "CLANG has no pointers: use an index into an array"},
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        if (strcmp(habits[i].name, key) == 0)
            return habits[i].advice;
    return NULL;
}
