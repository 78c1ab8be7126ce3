/*
 * The link is slow, so events travel packed. A number is 7 bits a byte, low bits first, with the
 * top bit set on all but the last; a text ends with a NUL.
 *
 *     a source, before its first event:  0, name, fields   (sources count from 1 in this order)
 *     an event:                          source, ns since the last event, pid, values
 */
#include "events/stream.h"

#include "dev/clock.h"
#include "dev/link.h"

enum { CHANNEL_EVENTS = 6 };

uint32_t events_enabled;
OPTION(events_enabled, .key = "events", .number = &events_enabled, .maximum = 1);

static uint8_t buffer[1024];
static size_t buffered;
static unsigned depth; /* of events_begin */
static uint64_t now;   /* when the outermost began */

static void events_flush(void)
{
    if (buffered > 0)
        link_send(CHANNEL_EVENTS, buffer, buffered);
    buffered = 0;
}

void events_begin(void)
{
    if (depth++ > 0)
        return;
    clock_stop();
    now = clock_now();
}

/* Nothing waits in the buffer, so a run that hangs or crashes later has lost no event. */
void events_end(void)
{
    if (--depth > 0)
        return;
    events_flush();
    clock_continue();
}

static void put_byte(uint8_t byte)
{
    if (buffered == sizeof(buffer))
        events_flush();
    buffer[buffered++] = byte;
}

static void put_number(uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        put_byte((uint8_t)number | 0x80);
    put_byte((uint8_t)number);
}

static void put_text(const char *text)
{
    do
        put_byte((uint8_t)*text);
    while (*text++);
}

static void send(struct event_source *source, const char *fields, ...)
{
    static uint32_t sources;
    static uint64_t last_time;
    va_list values;

    events_begin();
    if (!source->number) {
        source->number = ++sources;
        put_number(0);
        put_text(source->name);
        put_text(fields);
    }
    put_number(source->number);
    put_number(now - last_time);
    put_number((uint32_t)current_thread->id);
    last_time = now;

    va_start(values, fields);
    for (; *fields; fields++) {
        if (fields[0] == '%' && fields[1] == 's')
            put_text(va_arg(values, const char *));
        else if (fields[0] == '%')
            put_number(va_arg(values, uint32_t));
    }
    va_end(values);
    events_end();
}

ON_IF(events_enabled, configure)
{
    event_send = send;
}

/* A panic may have interrupted an event. */
ON(power_off)
{
    events_flush();
}
