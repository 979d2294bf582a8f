/* From a lead to a finding. The way to the hazard is written down as a schedule, and an ordinary
 * seeded run follows that: so what is reported has been seen without the verifier's help. */
#ifndef PEAL_STRESS_VERIFY_WITNESS_H
#define PEAL_STRESS_VERIFY_WITNESS_H

#include "stress/verify/pass.h"

/* Fails only if memory runs out. */
bool witness_add(VerifyReport *report, Pass *pass, const Lead *lead);

#endif
