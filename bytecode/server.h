/* What the text of a synchroniser's body tells of it. */
#ifndef PEAL_BYTECODE_SERVER_H
#define PEAL_BYTECODE_SERVER_H

#include "base/array.h"
#include "bytecode/bytecode.h"

typedef struct {
    bool only_serves; /* it goes round for its callers' sake, and does nothing unasked */
    ARRAY(const Variable *) memory; /* the values and extents that outlive a rendezvous */
} Server;

/* Fails if memory runs out. The caller frees the list either way. */
bool server_study(Server *server, const Program *program, const Routine *routine);

#endif
