/* The driver's standard streams, which look like pipes. docs/host-link.md has the steps. */
#include "arch/cpu.h"
#include "arch/interrupt.h"
#include "dev/clock.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "fs/file.h"
#include "lib/option.h"
#include "seams.h"

/* Input comes on the third IDE channel, which beats the serial port, and the BIOS ignores. */
enum { DATA = 0x1e8, SECTOR_COUNT = 0x1ea, ADDRESS = 0x1eb, DRIVE = 0x1ee, COMMAND = 0x1ef };
enum { STATUS = COMMAND, STATUS_BUSY = 0x80, FIRST_DRIVE = 0xe0, READ_SECTORS = 0x20 };
enum { SECTOR_BYTES = 512, BLOCK_BYTES = 16384 };

CHOICE_OPTION(input_is_empty, "stdin", "host", "none");

static uint16_t *block;
static uint32_t block_size, block_taken;

ON_IF(link_carries_stdio, make_tables)
{
    block = boot_allocate(input_is_empty ? 0 : BLOCK_BYTES);
}

static uint8_t wait_for_serial_byte(void)
{
    char byte;

    while (!terminal_read(&byte))
        cpu_wait_for_interrupt();
    return (uint8_t)byte;
}

static void read_first_sectors(uint16_t *words, uint32_t sectors)
{
    port_write(DRIVE, FIRST_DRIVE);
    port_write(SECTOR_COUNT, sectors);
    for (int i = 0; i < 3; i++)
        port_write(ADDRESS + i, 0);
    port_write(COMMAND, READ_SECTORS);

    while (sectors-- > 0) {
        while (port_read(STATUS) & STATUS_BUSY)
            continue;
        for (int i = 0; i < SECTOR_BYTES / 2; i++)
            *words++ = port_read_word(DATA);
    }
}

/* The whole machine waits, with its clock stopped. An empty block is the end. */
static void fetch_block(void)
{
    clock_stop();
    interrupt_attach(IRQ_SERIAL, NULL); /* it only has to end the wait */
    link_send(CHANNEL_INPUT, NULL, 0);

    uint32_t low = wait_for_serial_byte();
    block_size = min(wait_for_serial_byte() << 8 | low, BLOCK_BYTES);
    block_taken = 0;
    if (block_size > 0)
        read_first_sectors(block, (block_size + SECTOR_BYTES - 1) / SECTOR_BYTES);
    clock_restart();
}

static int read_from_host(struct file *file, vaddr_t buffer, uint32_t size)
{
    if (block_taken == block_size && !input_is_empty)
        fetch_block();
    return user_give(buffer, size, block, &block_taken, block_size);
}

static void send(struct file *file, const char *piece, uint32_t size)
{
    link_send(file->channel, piece, size);
}

static int write_to_host(struct file *file, vaddr_t buffer, uint32_t size)
{
    return file_write_pieces(file, buffer, size, send);
}

const struct file_operations host_stream_operations = {FILE_PIPE, read_from_host, write_to_host};
