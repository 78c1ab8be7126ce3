/* The event log: the core's trace points, and the events of other extras, sent to the driver. */
#pragma once

#include "common.h"

extern uint32_t events_enabled;

/* Starts a listener that runs only while the log is on. */
#define LOG(point) ON_IF(events_enabled, point)

/*
 * The guest's clock stands still between these two, so that the work of logging takes almost no
 * guest time. They nest, and every event is between a pair of its own. Do not sleep there.
 */
void events_begin(void);
void events_end(void);

/* Reports the frames that have changed; in a large memory, only on some of the calls. */
void watch_frames(void);
