#include "tracer/trace_log.h"

#include "dev/link.h"

enum { CHANNEL_TRACE = 7, TABLE_SIZE = 127, CODE_EXEC = 0xfe, CODE_NEW_ENTRY = 0xff };

static vaddr_t table[TABLE_SIZE]; /* it starts with page 0, which is never mapped */
static uint8_t buffer[1024];
static uint32_t buffered;

void trace_log_flush(void)
{
    link_send(CHANNEL_TRACE, buffer, buffered);
    buffered = 0;
}

static void put(uint8_t byte)
{
    buffer[buffered++] = byte;
    if (buffered == sizeof(buffer))
        trace_log_flush();
}

void trace_log_reference(vaddr_t page, bool written)
{
    uint32_t number = page / PAGE_SIZE, index = number % TABLE_SIZE;

    if (table[index] != page) {
        table[index] = page;
        put(CODE_NEW_ENTRY);
        put(index);
        for (unsigned shift = 0; shift < 24; shift += 8)
            put(number >> shift);
    }
    put(2 * index + written);
}

void trace_log_exec(void)
{
    put(CODE_EXEC);
}
