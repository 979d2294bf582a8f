/* From a lead to a finding. The way to the hazard is written down as a schedule, and an ordinary
 * seeded run follows that: so what is reported has been seen without the verifier's help. */
#ifndef PEAL_VERIFY_WITNESS_H
#define PEAL_VERIFY_WITNESS_H

#include "verify/pass.h"
#include "verify/report.h"

/* Both fail only if memory runs out. The first gives a finding its kind and schedule, or else
 * leaves it empty. The second takes that over, explains it, and adds it unless it is there already.
 */
bool witness_write(Pass *pass, const Lead *lead, Finding *finding);
bool witness_add(VerifyReport *report, Finding *finding);

#endif
