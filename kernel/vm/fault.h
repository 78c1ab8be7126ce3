/* The page-fault handler, and its steps. All of them may sleep. */
#pragma once

#include "vm/space.h"

/* One attempt at a fault. fault_take makes as many as it needs. */
enum fault_result fault_handle(struct space *space, vaddr_t address, enum access access);

/* Each step has a file of its own, and is given the address of a page in `area`. */
enum fault_result fill_page(struct area *area, vaddr_t address);
enum fault_result swap_in(struct area *area, vaddr_t address);
enum fault_result copy_on_write(struct area *area, vaddr_t address);
