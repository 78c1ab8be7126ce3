/*
 * Every address space, from the top down. Assembly includes this file too.
 *
 *     0xff800000  kernel stacks, each above an unmapped gap
 *     0xc0000000  the direct map: physical memory from 0 up, the kernel's image included
 *     0x00010000  the user's part
 *     0x00000000  never mapped, so that a null pointer faults
 */
#pragma once

#define PAGE_SIZE     4096
#define TABLE_ENTRIES 1024
#define TABLE_SPAN    0x400000 /* what one page table maps */

#define USER_START    0x00010000
#define USER_END      0xc0000000
#define KERNEL_BASE   0xc0000000
#define KERNEL_STACKS 0xff800000

#define DIRECT_MAP_SIZE   (KERNEL_STACKS - KERNEL_BASE)
#define KERNEL_STACK_SIZE 8192
