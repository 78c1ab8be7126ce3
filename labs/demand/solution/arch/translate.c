#include "arch/translate.h"

bool mmu_translate(const struct directory *directory, vaddr_t address, bool is_write,
                   paddr_t *result)
{
    uint32_t needed = BIT_PRESENT | BIT_USER | (is_write ? BIT_WRITABLE : 0);
    uint32_t upper = directory->entries[address >> 22];

    if ((upper & needed) != needed)
        return false;

    pte_t *table = direct_map((paddr_t){page_round_down(upper)});
    pte_t *lower = &table[address >> 12 & 1023];
    if ((*lower & needed) != needed)
        return false;
    *lower |= BIT_ACCESSED | (is_write ? BIT_DIRTY : 0);
    result->value = page_round_down(*lower) + address % PAGE_SIZE;
    return true;
}
