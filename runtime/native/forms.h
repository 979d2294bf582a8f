/* The forms in which a routine is printed.
 *
 * Its sections can be entered wherever it may go on, and find their registers in the frame. That
 * makes them slow to call and hard to inline. So a module also has its own copy of each short
 * routine that it calls, which takes C arguments and can only be started. If a copy stops, the
 * process goes on in the routine's sections, in whichever module those are.
 *
 * Half the calls of a recursion end at once, and saving registers is most of their cost. The two
 * other forms are always inlined, and spare those calls and some of the rest. */
#ifndef PEAL_RUNTIME_NATIVE_FORMS_H
#define PEAL_RUNTIME_NATIVE_FORMS_H

#include "runtime/native/plan.h"

typedef enum {
    FORM_SECTION,
    FORM_COPY,
    FORM_INNER,   /* the same again, for the copy's calls of itself */
    FORM_OPENING, /* the ways from its start that return with no call or loop; else it calls the
                     copy, which starts again */
    FORM_COUNT,
} Form;

enum { LARGEST_COPY = 160 }; /* in bulk, and so in instructions too */

typedef struct {
    bool has[FORM_COUNT];
    /* Only the routine itself calls them, so the C compiler can fold the constants that it always
     * passes. Others call its sections, which costs little beside a recursion with a loop. */
    bool are_private;
} Forms;

/* For each routine, the forms in which a module can call it; to be freed. NULL if memory runs out.
 */
Forms *forms_choose(const Layout *layout, const Plan *plans, Module module, Variant variant);

/* Marks the instructions of a short routine that its opening has, counting from its entry, and
 * returns how many there are. */
int32_t forms_find_opening(const Program *bytecode, const Plan *plans, const Routine *routine,
                           bool opens[LARGEST_COPY]);

#endif
