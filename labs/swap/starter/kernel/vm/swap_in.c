/* A page comes back from swap. */
#include "lib/todo.h"
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

/* Step 3. The number of the slot that a swapped PTE names. */
uint32_t pte_slot(const pte_t *pte)
{
    TODO("swap");
}

/* Step 4. Handles a fault on the swapped page that starts at `address`. May sleep. */
enum fault_result swap_in(struct area *area, vaddr_t address)
{
    TODO("swap");
}
