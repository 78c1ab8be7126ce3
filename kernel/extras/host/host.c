/* More that the driver can ask for: output that is a terminal, and an early end with a report. */
#include "arch/cpu.h"
#include "arch/interrupt.h"
#include "common.h"
#include "dev/link.h"

/* A bit for each standard stream. A C library buffers a terminal by the line, and a pipe by the
 * page. */
NUMBER_OPTION(terminals, "terminals", 0, 0, 7);

ON_IF(terminals, exec)
{
    static struct file_operations operations;

    if (operations.write ||
        !link_carries_stdio) /* only the first program's are the driver's for sure */
        return;
    operations = host_stream_operations;
    operations.type = FILE_TERMINAL;
    for (uint32_t descriptor = 0; descriptor < 3; descriptor++)
        if (terminals >> descriptor & 1)
            descriptor_file(descriptor)->operations = &operations;
}

/* Any byte on the second serial port ends the run as `poweroff` does. */
NUMBER_OPTION(stop_line, "stop-line", 0, 0, 1);

ON_IF(stop_line, start)
{
    enum { IRQ_SECOND_SERIAL = 3, INTERRUPTS = 0x2f9, MODEM = 0x2fc };
    enum { ON_ARRIVAL = 1, CONNECT_INTERRUPT = 8 };

    interrupt_attach((enum irq)IRQ_SECOND_SERIAL, init_power_off);
    port_write(MODEM, CONNECT_INTERRUPT);
    port_write(INTERRUPTS, ON_ARRIVAL);
}
