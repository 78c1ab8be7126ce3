/*
 * The swap map. A slot in use holds either a page that is absent, for all of its sharers, or a copy
 * of a resident page, kept so that evicting the page again costs no write while it stays clean.
 * Nothing here sleeps.
 */
#pragma once

#include "vm/frame.h"

struct slot {
    struct sharers sharers; /* of the absent page */
    struct page *page;      /* the resident page, or NULL */
    struct list link;       /* among the kept slots, if there is a resident page */
};

extern struct slot *slot_table;
extern uint32_t slot_count, free_slot_count;
extern uint32_t *free_slots; /* a bitmap */

void slots_init(uint32_t count);

/* Whether slot_allocate would succeed. */
bool slots_have_room(void);

/* A free slot, or else one that a resident page was keeping; or NULL. */
struct slot *slot_allocate(void);

/* Allocates this free slot. */
struct slot *slot_take(uint32_t number);

/* Makes the slot the resident page's copy, and undoes that. */
void slot_attach(struct slot *slot, struct page *page);
void slot_detach(struct slot *slot);

/* Both detach it if need be. A slot on which the disk has failed is retired: never free again. */
void slot_free(struct slot *slot);
void slot_retire(struct slot *slot);

static inline uint32_t slot_number(const struct slot *slot)
{
    return (uint32_t)(slot - slot_table);
}

static inline struct slot *slot_of_pte(const pte_t *pte)
{
    return &slot_table[pte_slot(pte)];
}
