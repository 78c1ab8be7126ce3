/*
 * The loader puts the kernel at 1 MiB. The entry code runs there, before paging is on; all the
 * rest is linked to run 0xC0000000 higher.
 */
OUTPUT_FORMAT("elf32-i386")
ENTRY(boot_entry)

KERNEL_BASE = 0xC0000000;

SECTIONS
{
    . = 1M;
    kernel_start = . + KERNEL_BASE;

    /* A loader looks for the Multiboot header in the first 8 KiB only. */
    .boot : { KEEP(*(.multiboot)) *(.boot) }

    . = ALIGN(4K) + KERNEL_BASE;
    .text : AT(ADDR(.text) - KERNEL_BASE) { *(.text .text.*) }

    .rodata ALIGN(4K) : AT(ADDR(.rodata) - KERNEL_BASE) {
        *(.rodata .rodata.*)

        /* The registries of lib/registry.h. */
        . = ALIGN(4);
        __start_constructors = .; KEEP(*(.init_array .ctors)) __stop_constructors = .;
        __start_options = .;  KEEP(*(options))  __stop_options = .;
        __start_counters = .; KEEP(*(counters)) __stop_counters = .;
        __start_syscalls = .; KEEP(*(syscalls)) __stop_syscalls = .;
        __start_listeners = .; KEEP(*(listeners)) __stop_listeners = .;
    }

    .eh_frame : AT(ADDR(.eh_frame) - KERNEL_BASE) { *(.eh_frame) } /* for GDB */

    .data ALIGN(4K) : AT(ADDR(.data) - KERNEL_BASE) { kernel_data = .; *(.data .data.*) }
    .bss : AT(ADDR(.bss) - KERNEL_BASE) { *(.bss .bss.*) *(COMMON) }
    kernel_end = ALIGN(4K);

    /DISCARD/ : { *(.note .note.*) *(.comment) }
}
