/* Running an executable that was built with ThreadSanitizer again and again, until a run reports
 * something or time is up. */
#ifndef PEAL_STRESS_CAMPAIGN_H
#define PEAL_STRESS_CAMPAIGN_H

#include "base/os/latch.h"
#include "observe/json.h"
#include "runtime/status.h"

enum { CAMPAIGN_MESSAGE_BYTES = 64 << 10, CAMPAIGN_WARNING_BYTES = 1 << 10 };

typedef struct {
    const char *executable;
    const char *input;   /* the file that every run reads, or NULL */
    PealOptions options; /* its workers and limits, where they are not 0 */
    uint64_t runs;       /* 0 for no limit */
    double seconds;      /* for all the runs, */
    bool for_each;       /* or for each */
    double more_seconds; /* for one more run, if none has ended or shown that it is not meant to */
    const Latch *abandon;
} CampaignPlan;

/* All zero is one that has not begun. */
typedef struct {
    uint64_t runs, cut_off;
    uint64_t endless; /* of those that were cut off, the ones that were meant to be */
    uint64_t settled; /* of those */
    bool interrupted; /* for the caller to say */
    Status status;    /* of the last run; STATUS_USAGE if it or the sanitizer failed */
    char message[CAMPAIGN_MESSAGE_BYTES]; /* what that run said */
    char warning[CAMPAIGN_WARNING_BYTES]; /* the first that any run gave, or "" */
    json_t *outcomes;
} Campaign;

void campaign_run(Campaign *campaign, const CampaignPlan *plan);
void campaign_free(Campaign *campaign);

/* Whether it has found nothing, but no run got to where it was meant to. */
static inline bool campaign_is_inconclusive(const Campaign *campaign) {
    return campaign->status == STATUS_OK && campaign->cut_off == campaign->runs &&
           !campaign->endless;
}

void campaign_print(FILE *out, const Campaign *campaign);

/* NULL if memory runs out. */
json_t *campaign_to_json(const Campaign *campaign);

#endif
