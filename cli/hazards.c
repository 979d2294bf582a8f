#include "cli/hazards.h"

Status status_of_hazard(HazardKind kind) {
    static const Status statuses[HAZARD_KINDS] = {
        [HAZARD_ERROR] = STATUS_RUN_TIME_ERROR, [HAZARD_DEADLOCK] = STATUS_DEADLOCK,
        [HAZARD_STUCK] = STATUS_DEADLOCK,       [HAZARD_RACE] = STATUS_RACE,
        [HAZARD_STARVATION] = STATUS_DEADLOCK,  [HAZARD_LIVELOCK] = STATUS_DEADLOCK,
        [HAZARD_ROLLBACK] = STATUS_OK,
    };
    return statuses[kind];
}
