/* What `sim` and `replay` print. The same results give the same text, whoever made them. */
#pragma once

#include "references.h"
#include "result.h"

/* A string of at most this many references has its steps listed in JSON without --steps. */
enum { LISTED_STRING = 10000 };

struct report {
    const struct options *options;
    const struct references *string;
    const struct result *results;
    size_t count;
};

void report_text(const struct report *report);
void report_json(const struct report *report);

/* Such as "clock:bits=1, 3 frames". It has every setting that the result depends on. */
struct title {
    char text[400];
};

struct title report_title(const struct report *report, const struct result *result);

/* One reference after a start is the question "which page goes?". */
static inline bool report_names_victim(const struct references *string)
{
    return string->start.table && string->count == 1;
}

/* The textbook's table of frames by time, for a result with REPLAY_FRAMES: as text, or in JSON. */
void report_table(const struct report *report, const struct result *result);

/* The stack distances and working-set sizes, if they were asked for. */
void report_locality_text(const struct report *report);
void report_locality_json(const struct report *report);
