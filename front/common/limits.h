/* What the compiler refuses. These keep its recursion shallow and every count within int32_t. */
#ifndef PEAL_FRONT_COMMON_LIMITS_H
#define PEAL_FRONT_COMMON_LIMITS_H

enum {
    MAX_SOURCE_BYTES = 64 << 20,
    MAX_NAME_LENGTH = 255,
    MAX_NESTING = 2000,          /* statements and brackets within each other */
    MAX_EXPRESSION_DEPTH = 2000, /* operators in a chain such as A + B + C */
    MAX_BLOCK_NESTING = 100,     /* routines within each other */
    MAX_FRAME_SLOTS = 1 << 28,   /* a value, and all the variables of one block */
    MAX_TYPE_NESTING = 100,      /* arrays and records within each other */
    MAX_UNROLLED_FIELDS =
        10000, /* of a record that is copied, compared or started field by field */
    MAX_UNITS = 1000,
    MAX_UNIT_NESTING = 100,     /* units that use each other in a chain */
    MAX_CONDITIONS = 1 << 24,   /* in the program, counting each element */
    MAX_INSTANTIATIONS = 10000, /* types made of monitor types that have formals */
    MAX_ENROLMENTS = 100,       /* events after one `enroll` */
    MAX_INSTRUCTIONS = 1 << 25,
    MAX_ERRORS = 100,
    MAX_WARNINGS = 100,
};

/* The limits of the 1984 system, which --std 1984 restores. */
enum {
    STD_SIGNIFICANT_CHARACTERS = 8,
    STD_MAX_PROCESSES = 10,
    STD_MAX_MONITORS = 15,
    STD_MAX_CONDITIONS = 25,
    STD_MAX_ENTRIES = 25,
    STD_MAX_GUARDS = 20,
};

#endif
