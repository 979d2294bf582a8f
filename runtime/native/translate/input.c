/* Input. Bytes that have come already are taken in line, and the runtime serves the rest. */
#include "runtime/native/translate/line.h"

/* clang-format off */
static const char *const shortcuts[OP_COUNT] = {
    [OP_AT_EOF]    = "if (HAS_INPUT) $a = 0;",
    [OP_AT_EOLN]   = "if (HAS_INPUT) $a = NEXT_BYTE == '\\n' || NEXT_BYTE == '\\r';",
    [OP_READ_CHAR] = "if (TAKES_BYTE) $a = t;",
    [OP_READ_BYTE] = "if (TAKES_BYTE) $a = t == '\\n' ? ' ' : t;",
};
/* clang-format on */

/* A shortcut cannot open a statement and leave it open, since the runtime counts those. */
void translate_input(Line line) {
    const Instruction *is = line.is;
    if (reads_whole_line(is)) {
        emit_line(line, "if (HAS_INPUT && n->take_line(n->input, $a, $k)) ");
        emit_c(line.emitter, "goto %l; ", line.index + 2);
    } else if (shortcuts[is->op] && is->e != READ_FIRST && is->e != READ_LAST) {
        emit_line(line, shortcuts[is->op]);
        emit_c(line.emitter, " else ");
    }
    emit_c(line.emitter, "{ ");
    call_service(line);
    emit_c(line.emitter, "}");
}
