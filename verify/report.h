/* What a search found. */
#ifndef PEAL_VERIFY_REPORT_H
#define PEAL_VERIFY_REPORT_H

#include "observe/finding.h"
#include "verify/plan.h"

/* All zero is an empty one. */
typedef struct {
    Subject subject; /* with which the findings' schedules replay */
    VerifyPlan plan;
    Coverage coverage;
    GapSet gaps;
    double seconds;
    ARRAY(Finding) findings; /* the worst first */
    uint64_t untold;         /* further hazards, of the kinds among those */
    ARRAY(Ending) endings;   /* if the plan asks, in order of status and output */
} VerifyReport;

void verify_report_print(FILE *out, const VerifyReport *report);

/* NULL if memory runs out. */
json_t *verify_report_to_json(const VerifyReport *report);

#endif
