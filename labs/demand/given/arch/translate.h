/* What the MMU does at each access, as a C function. */
#pragma once

#include "arch/mmu.h"

/* Where a program's access to `address` goes. False if it would fault. Marks the PTE. */
bool mmu_translate(const struct directory *directory, vaddr_t address, bool is_write,
                   paddr_t *result);
