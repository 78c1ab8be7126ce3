/* Guest time, in nanoseconds since boot, and alarms. Under -icount an instruction takes 1 ns. */
#pragma once

#include <stdint.h>

#include "lib/list.h"

#define MICROSECOND 1000ull
#define MILLISECOND 1000000ull
#define SECOND      1000000000ull

/* Starts as zeros, apart from `ring`. */
struct alarm {
    void (*ring)(struct alarm *alarm); /* optional; may not sleep */
    uint64_t time;
    bool is_set;
    struct list link;
};

/* The timer has interrupted, and alarms_ring has not run since. */
extern volatile bool alarms_due;

enum { FRACTION_BITS = 16 };
extern uint32_t ns_per_cycle; /* in fixed point */

void clock_init(void);
uint64_t clock_now(void);

/* Leave a wait for the host out of guest time, so that its length changes nothing in a run. */
void clock_stop(void);
void clock_restart(void);

/* A cheaper restart, after work in the guest. The timer ran on, and may interrupt for nothing. */
void clock_continue(void);

void alarm_set(struct alarm *alarm, uint64_t time);
void alarm_cancel(struct alarm *alarm);

/* Rings the alarms whose time has come. For the way back to user mode, and for the idle loop. */
void alarms_ring(void);
