/* What the files of the eager pager share. All of it is yours to change. */
#pragma once

#include "vm/vm.h"

struct space {
    struct directory *directory;
    struct list areas; /* in order of address */
};

/* memory.c */

void *user_frame_get(void); /* NULL at the frame limit */
void user_frame_free(void *memory);

/* area.c */

/* Adds a copy of `model`, which overlaps no area. NULL without memory. May sleep. */
struct area *area_add(struct space *space, const struct area *model);
void area_remove(struct area *area);

/* Makes sure that no area lies across `address`. False without memory. May sleep. */
bool areas_split_at(struct space *space, vaddr_t address);

/* The area that holds `address`, or NULL. */
struct area *area_holding(struct space *space, vaddr_t address);

/* The x86 cannot allow writing or running a page without allowing reading. */
static inline bool area_allows(const struct area *area, enum access access)
{
    return area->protection & (access == ACCESS_WRITE ? PROT_WRITE : ALL_PROTECTIONS);
}
