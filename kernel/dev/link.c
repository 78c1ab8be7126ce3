#include "dev/link.h"

#include "arch/cpu.h"
#include "lib/option.h"
#include "lib/string.h"
#include "seams.h"

enum { DEBUG_CONSOLE = 0xe9 };

NUMBER_OPTION(driver_listens, "link", 0, 0, 1);

uint32_t link_carries_stdio;
OPTION(link_carries_stdio, .key = "stdio", .number = &link_carries_stdio,
       .choices = CHOICES("console", "host"));

void link_send(unsigned channel, const void *data, size_t size)
{
    if (!driver_listens)
        return;
    port_write(DEBUG_CONSOLE, channel);
    port_write(DEBUG_CONSOLE, size & 0xff);
    port_write(DEBUG_CONSOLE, size >> 8);
    for (size_t i = 0; i < size; i++)
        port_write(DEBUG_CONSOLE, ((const uint8_t *)data)[i]);
}

void report_text(const char *key, const char *value)
{
    char line[128];

    snprintf(line, sizeof(line), "%s %s\n", key, value);
    link_send(CHANNEL_REPORT, line, strlen(line));
}

void report_statistic(const char *key, uint64_t value)
{
    char digits[24];

    snprintf(digits, sizeof(digits), "%llu", value);
    report_text(key, digits);
}

void report_outcome(const char *outcome)
{
    TRACE(power_off);
    report_text("outcome", outcome);
    power_off();
}

void power_off(void)
{
    port_write(0xf4, 0x10); /* QEMU's isa-debug-exit: status 33, where a triple fault gives 0 */
    for (const char *word = "Shutdown"; *word; word++) /* Bochs */
        port_write(0x8900, *word);
    port_write_word(0x604, 0x2000); /* QEMU without that device: ACPI's "soft off" */
    for (;;)
        __asm__ volatile("cli; hlt");
}
