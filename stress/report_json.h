/* Reports as JSON. docs/hazards.md gives the format. */
#ifndef PEAL_STRESS_REPORT_JSON_H
#define PEAL_STRESS_REPORT_JSON_H

#include "observe/json.h"
#include "stress/report.h"

/* NULL if memory runs out. */
json_t *report_to_json(const Report *report);

/* Reads the next report in the file into an empty one, which the caller frees either way. */
bool report_read(Report *report, FILE *in, JsonReader *reader);

#endif
