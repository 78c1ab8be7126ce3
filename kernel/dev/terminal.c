#include "dev/terminal.h"

#include "arch/cpu.h"
#include "dev/link.h"
#include "seams.h"

/* The ports of a 16550 UART. */
enum { DATA = 0x3f8, INTERRUPTS = 0x3f9, LINE = 0x3fb, MODEM = 0x3fc, STATUS = 0x3fd };
enum { STATUS_RECEIVED = 0x01, STATUS_ALL_SENT = 0x40, STATUS_NO_PORT = 0xff };

void terminal_init(void)
{
    enum { SET_DIVISOR = 0x80, EIGHT_BITS = 0x03, READY_WITH_IRQ = 0x0b, ON_RECEIVE = 0x01 };

    port_write(LINE, SET_DIVISOR);
    port_write(DATA, 1); /* 115,200 baud */
    port_write(INTERRUPTS, 0);
    port_write(LINE, EIGHT_BITS);
    port_write(MODEM, READY_WITH_IRQ);
    port_write(INTERRUPTS, ON_RECEIVE);
}

bool terminal_read(char *byte)
{
    uint8_t status = port_read(STATUS);

    if (status == STATUS_NO_PORT || !(status & STATUS_RECEIVED))
        return false;
    *byte = (char)port_read(DATA);
    return true;
}

/* Waits afterwards, not before, so that powering off never cuts the last line. */
static void send(char byte)
{
    port_write(DATA, (uint8_t)byte);
    while (!(port_read(STATUS) & STATUS_ALL_SENT))
        continue;
}

void terminal_write(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n')
            send('\r');
        send(text[i]);
        TRACE(terminal_write, text[i]);
    }
}

void print(const char *pattern, ...)
{
    char text[400];

    FORMAT_ARGUMENTS(text, pattern);
    link_send(CHANNEL_MESSAGES, text, strlen(text));
    if (!link_carries_stdio)
        terminal_write(text, strlen(text));
}

void panic_at(const struct trap_frame *trap, const char *pattern, ...)
{
    static int panics;
    char reason[256];

    /* A fault while reporting is reported too, below the first. A third would only loop. */
    if (++panics > 2)
        power_off();
    FORMAT_ARGUMENTS(reason, pattern);
    print("kernel panic: %s\n", reason);
    TRACE(panic, trap);
    report_outcome("panic");
}
