/* A reference as bytes: an offset in a *region*, which is a frame, an extent or the literals. */
#ifndef PEAL_VERIFY_REFERENCE_H
#define PEAL_VERIFY_REFERENCE_H

#include "verify/machine.h"

/* For the frames and extents that the machine has listed. It is sought first in the frame `near`.
 * One that leads into no region is never followed, and comes back as NULL. */
void *code_reference(const Machine *machine, Codec *codec, void *address, size_t near);

#endif
