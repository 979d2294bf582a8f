/* Searching every schedule of a program. docs/verify.md tells how. */
#ifndef PEAL_VERIFY_VERIFY_H
#define PEAL_VERIFY_VERIFY_H

#include "verify/report.h"

/* The subject must be `verifying`. Fails only if memory runs out for more than the states. The
 * caller frees the report either way. */
bool verify(const Subject *subject, const VerifyPlan *plan, VerifyReport *report);
void verify_report_free(VerifyReport *report);

#endif
