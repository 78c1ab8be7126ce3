#include "arch/translate.h"

/* Step 1. Only the grader calls this; the real MMU does the same in hardware. */
bool mmu_translate(const struct directory *directory, vaddr_t address, bool is_write,
                   paddr_t *result)
{
    return false;
}
