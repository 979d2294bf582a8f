/* What the files that translate instructions share.
 *
 * Native code reports no fault itself. It stops, and the interpreter runs the instruction again and
 * meets the same fault, so both engines give the same message. Every check is printed, but for
 * those that are hoisted; the C compiler drops those that it can prove needless. */
#ifndef PEAL_RUNTIME_NATIVE_TRANSLATE_LINE_H
#define PEAL_RUNTIME_NATIVE_TRANSLATE_LINE_H

#include "runtime/native/emitter.h"

typedef struct {
    const Emitter *emitter;
    const Instruction *is;
    int32_t index;
    /* If it is not NULL, the last instruction of a loop, and the operands are as they will be in
     * the round of that whose counter is `round`. */
    const Instruction *foreseen;
} Line;

static inline const Plan *plan_of(Line line) {
    return &line.emitter->plans[line.index];
}

/* line.c */

/* Prints `text`, in which $a to $d are the registers that those operands name, $0 to $9 those of
 * the list c, $e and $k those numbers, and $j the label of c. */
void emit_line(Line line, const char *text);

/* Each prints a block that stops. After a fault the process will not go on, so only the
 * instruction's own operands need reach the frame. */
void then_fault(Line line);
void then_interpret(Line line);

/* Has the runtime run the instruction on the frame, and stops only if it declines. */
void call_service(Line line);

/* formula.c */

void translate_formula(Line line);
void foresee_formula(Line line);

/* For an instruction with an element or a condition. Leaves the offset in t. */
void translate_subscript(Line line);

/* memory.c */

/* Of the place, or of the element whose offset is in t. */
void print_address(Line line);
void translate_access(Line line);
void foresee_access(Line line);

/* Around any instruction, the fence that it may need or is: see claims.h. */
void order_before(Line line);
void order_after(Line line);

/* `before` and `after` surround the address, and one of them may name R[a]. */
void around_address(Line line, const char *before, const char *after);

/* atomic.c */

void translate_update(Line line);
void translate_guarded(Line line);

/* bytes.c */

void translate_copy(Line line);
void translate_same(Line line);
void translate_compare(Line line);
void translate_format(Line line);

/* input.c */

void translate_input(Line line);

/* control.c */

void translate_loop(Line line);
void translate_call(Line line);

/* Prints a call or a launch with the frame `callee`, whose result is then `called`. */
void print_call(Line line, int32_t cost);

/* fork.c */

void translate_fork(Line line);
void translate_shared_store(Line line);

/* strip.c */

void translate_step_of_strip(Line step);

/* sync.c */

void translate_queue_length(Line line);
void translate_uncontended(Line line);
void translate_leave(Line line);
void translate_message(Line line);

/* For a CALL that is about to stop: gives the monitor call that it may be a hold. */
void prolong_if_brief(Line call);

/* select.c */

void translate_select(Line line);

#endif
