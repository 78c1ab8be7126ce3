/* What the CPU holds for one thread, and the kernel stack that goes with it. */
#pragma once

#include "arch/mmu.h"
#include "arch/trap.h"

/* Each stack is the top of its span; an overflow runs into the unmapped rest, and faults. */
enum { STACK_PAGES = KERNEL_STACK_SIZE / PAGE_SIZE, STACK_SPAN = 2 * KERNEL_STACK_SIZE };

struct context {
    _Alignas(16) uint8_t floating_point[512]; /* as fxsave writes it */
    uint32_t *stack_pointer;                  /* while another thread runs */
    struct trap_frame *user;                  /* the program's registers, at the top of the stack */
    struct directory *directory;
};

void contexts_init(void);

/*
 * Makes the index-th stack out of `pages`. The first switch to it calls `start`, and if that
 * returns, the thread enters user mode. Its floating-point state is the caller's.
 */
void context_create(struct context *context, unsigned index, void *const pages[STACK_PAGES],
                    void (*start)(void));

/* Returns when some other thread switches back to `from`. */
void context_switch(struct context *from, struct context *to);

/* Gives the running thread the floating-point state that a program starts with. */
void context_reset_floating_point(void);
