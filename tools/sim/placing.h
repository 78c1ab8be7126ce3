/* Which frame of the textbook's table each page is in. No policy knows or needs that. */
#pragma once

#include "references.h"
#include "result.h"

/*
 * Sets the `row` of each resident and step. A page keeps its row while it is resident, and a new
 * page takes the first free one, which is the victim's. It needs REPLAY_FRAMES.
 */
void place_pages(struct result *result, const struct references *string);

/* Of the string's reference with this number, from 0, whose step is `step`. */
struct translation {
    uint64_t address, offset, physical;
};

struct translation translate(const struct references *string, uint32_t reference,
                             const struct step *step);
