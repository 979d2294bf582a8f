#include "runtime/io/spelling.h"

#include <math.h>
#include <string.h>

enum { REAL_COST = 512 };

Spelling spell_real(char room[LONGEST_FIXED], double value, int64_t decimals) {
    Spelling it = {.bytes = room, .cost = REAL_COST};
    if (isfinite(value) && decimals > MOST_DECIMALS)
        it.zeros = (size_t)(decimals - MOST_DECIMALS);
    if (decimals < 0 || !isfinite(value))
        it.length = real_spell(value, room);
    else
        it.length = real_spell_fixed(value, (int)(decimals - (int64_t)it.zeros), room);
    return it;
}

/* A race can leave a value that has no name. */
Spelling spell_name(char room[LONGEST_FIXED], const Type *enumeration, int64_t value) {
    if (value < 0 || value > enumeration->high)
        return spell_integer(room, value);
    const char *name = enumeration->names[value];
    return (Spelling){.bytes = name, .length = strlen(name)};
}
