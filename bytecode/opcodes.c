#include "bytecode/opcodes.h"

const OpcodeInfo opcode_info[OP_COUNT] = {
#define X(name, a, b, c, d, e, flags, meaning)                                                     \
    {#name, meaning, {ROLE_##a, ROLE_##b, ROLE_##c, ROLE_##d, ROLE_##e}, OPFLAG_##flags},
    OPCODES(X)
#undef X
};
