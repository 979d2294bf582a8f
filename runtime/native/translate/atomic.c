/* Atomic variables and statements, where nobody has to wait. The rest is a service. */
#include "runtime/native/translate/line.h"

void translate_update(Line line) {
    emit_line(line, "meet(n, $b); ");
    if (line.is->op == OP_CAS) {
        emit_line(line, "$a = cas((Word *)$b, $c, $d);");
    } else if (line.is->op == OP_EXCHANGE) {
        emit_line(line, "$a = __atomic_exchange_n((Word *)$b, $c, __ATOMIC_SEQ_CST);");
    } else {
        emit_line(line, "if (RARELY(!fetch_add((Word *)$b, $c, &t))) ");
        then_interpret(line);
        emit_line(line, "$a = t;");
    }
}

void translate_guarded(Line line) {
    const Instruction *is = line.is;
    if (is_load(is))
        around_address(line, is_test(is) ? "if (GOT_TESTED(*" : "if (GOT_GUARDED(*",
                       ")) %a(t); else { ");
    else if (is_store(is))
        around_address(line, "if (!PUT_GUARDED(*", ", %w)) { ");
    else
        emit_c(line.emitter, "if (!%s(n)) { ",
               is->op == OP_ATOMIC ? "begin_atomic"
               : is->op == OP_WHEN ? "begin_when"
                                   : "end_atomic");
    call_service(line);
    emit_c(line.emitter, " }");
}
