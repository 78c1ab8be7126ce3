#include "cleaning/cleaning.h"

#include "lib/arithmetic.h"
#include "vm/transfer.h"

/* Does nothing if too many writes are under way, or if swap is full. */
void frame_clean(struct frame *frame)
{
    static struct transfer writes[8];

    for (unsigned i = 0; i < ARRAY_SIZE(writes) && page_can_be_cleaned(page_in(frame)); i++) {
        if (!writes[i].request.is_pending) {
            page_start_write(&writes[i], page_in(frame));
            return;
        }
    }
}
