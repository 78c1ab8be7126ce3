/* The cycle counter tells the time. The interval timer interrupts when the first alarm is due. */
#include "dev/clock.h"

#include "arch/cpu.h"
#include "arch/interrupt.h"

volatile bool alarms_due;
uint32_t ns_per_cycle = 1 << FRACTION_BITS;

static struct list alarms = LIST_INIT(alarms); /* earliest first */
static uint64_t cycles_left_out, stopped_at;

static void timer_interrupt(void)
{
    alarms_due = true;
}

/* Ends with the timer silent and no interrupt of its pending, whatever it was doing before. */
static void drain_timer(void)
{
    interrupt_after(SECOND);
    cpu_take_pending_interrupts();
    alarms_due = false;
    interrupt_after(0);
    while (!alarms_due)
        cpu_wait_for_interrupt();
}

void clock_init(void)
{
    interrupt_attach(IRQ_TIMER, timer_interrupt);
    drain_timer();
    cycles_left_out = cpu_cycles();
}

uint64_t clock_now(void)
{
    uint64_t cycles = cpu_cycles() - cycles_left_out;
    uint64_t high = cycles >> 32, low = (uint32_t)cycles; /* apart, or the product overflows */

    return (high * ns_per_cycle << (32 - FRACTION_BITS)) + (low * ns_per_cycle >> FRACTION_BITS);
}

void clock_stop(void)
{
    stopped_at = cpu_cycles();
}

void clock_continue(void)
{
    cycles_left_out += cpu_cycles() - stopped_at;
}

/* The timer may or may not have fired meanwhile. Draining it makes both cases the same. */
void clock_restart(void)
{
    drain_timer();
    clock_continue();
}

static void aim_timer(const struct alarm *first)
{
    uint64_t now = clock_now();

    interrupt_after(first->time > now ? first->time - now : 0);
}

void alarm_set(struct alarm *alarm, uint64_t time)
{
    alarm_cancel(alarm);

    struct list *later = alarms.next;
    while (later != &alarms && container_of(later, struct alarm, link)->time <= time)
        later = later->next;
    list_insert_before(later, &alarm->link);
    alarm->time = time;
    alarm->is_set = true;
    if (alarms.next == &alarm->link)
        aim_timer(alarm);
}

void alarm_cancel(struct alarm *alarm)
{
    if (alarm->is_set)
        list_remove(&alarm->link);
    alarm->is_set = false;
}

void alarms_ring(void)
{
    uint64_t now = clock_now();
    struct alarm *first;

    alarms_due = false;
    while ((first = list_first(struct alarm, &alarms, link)) && first->time <= now) {
        alarm_cancel(first);
        if (first->ring)
            first->ring(first);
    }
    if (first)
        aim_timer(first);
}
