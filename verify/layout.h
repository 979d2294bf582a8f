/* Which slots of a frame belong in a state: those whose values can still matter. */
#ifndef PEAL_VERIFY_LAYOUT_H
#define PEAL_VERIFY_LAYOUT_H

#include "base/array.h"
#include "bytecode/liveness.h"
#include "sync/kind.h"

typedef enum {
    FIELD_VALUE,
    FIELD_SCRATCH,
    FIELD_REFERENCE,
    FIELD_MARK,
    FIELD_OBJECT,
    FIELD_IDLE,
    FIELD_OPTIONS
} FieldKind;

typedef struct {
    FieldKind kind;
    int32_t slot;
    union {
        const Type *type;         /* of a value */
        int32_t length;           /* of scratch, or of queues that are loaded as idle */
        const SelectInfo *select; /* whose options it has gathered */
        const SyncKind *of;       /* an object */
    };
} StateField;

typedef struct {
    int32_t instruction;
    size_t frame_bytes;      /* none are left at the end of a process */
    ARRAY(int32_t) integers; /* their slots, but for those of large values */
    ARRAY(StateField) others;
    ARRAY(const Variable *) extents; /* those that can have one, which gives their descriptor */
} Layout;

/* Works each layout out when it is first wanted. For one thread. */
typedef struct {
    const Program *bytecode;
    Liveness *liveness; /* for each routine */
    bool *is_read;      /* for each variable */
    Layout **known;     /* two for each instruction: before it, and during its call */
} Layouts;

/* The caller frees them either way. */
bool layouts_init(Layouts *layouts, const Program *bytecode);
void layouts_free(Layouts *layouts);

const Layout *layouts_work_out(Layouts *layouts, int32_t instruction, bool calling);

/* For a frame that is about to run the instruction or is blocked in it, or else is in the call that
 * it made. NULL if memory runs out. */
static inline const Layout *layout_at(Layouts *layouts, int32_t instruction, bool calling) {
    const Layout *known = layouts->known[2 * instruction + calling];
    return known ? known : layouts_work_out(layouts, instruction, calling);
}

#endif
