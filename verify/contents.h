/* The part of a state that is in frames and extents. */
#ifndef PEAL_VERIFY_CONTENTS_H
#define PEAL_VERIFY_CONTENTS_H

#include "verify/machine.h"

/* For the frames that the machine has listed. To load, no process may have an extent. */
void code_contents(Machine *machine, Codec *codec);

#endif
