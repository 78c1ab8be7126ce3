/* A hash table of absent pages. Each entry is also in its pool's queue, oldest first. */
#include "policy/history.h"

struct entry {
    struct list link;   /* its place in pool->history */
    struct entry *next; /* in its bucket, or among the spare entries */
    struct pool *pool;
    page_id_t page;
    uint32_t value;
};

enum { ENTRIES_PER_BUCKET = 4 };

/* The room is shared, so it is here and not in a pool. Each entry in it belongs to one pool. */
static struct {
    struct entry **buckets;
    uint32_t bucket_count;
    struct entry *spare;        /* used before, and free again */
    struct entry *unused, *end; /* never used, and so never touched */
} table;

static uint32_t buckets_for(uint32_t pages)
{
    return (pages / ENTRIES_PER_BUCKET) |
           1; /* odd, so that pages a power of two apart spread out */
}

size_t history_bytes(uint32_t pages)
{
    return pages * sizeof(struct entry) + buckets_for(pages) * sizeof(struct entry *);
}

void history_init(void *memory, uint32_t pages)
{
    table.spare = NULL;
    table.unused = memory;
    table.end = table.unused + pages;
    table.buckets = (struct entry **)table.end;
    table.bucket_count = buckets_for(pages);
}

/* The pointer that leads to the entry for `page`, or the NULL at the end of its bucket. */
static struct entry **find(page_id_t page)
{
    struct entry **place = &table.buckets[page % table.bucket_count];
    while (*place && (*place)->page != page)
        place = &(*place)->next;
    return place;
}

static void drop(struct entry **place)
{
    struct entry *entry = *place;
    if (!entry)
        return;
    *place = entry->next;
    list_remove(&entry->link);
    entry->pool->history_size--;
    entry->next = table.spare;
    table.spare = entry;
}

/* Returns NULL if other pools have taken all the room. */
static struct entry *allocate(struct pool *pool)
{
    if (!table.spare && table.unused < table.end)
        return table.unused++;
    if (!table.spare && pool->history_size > 0)
        history_drop_oldest(pool);

    struct entry *entry = table.spare;
    if (entry)
        table.spare = entry->next;
    return entry;
}

static void drop_all(struct pool *pool)
{
    while (pool->history_size > 0)
        history_drop_oldest(pool);
}

void history_remember(struct pool *pool, page_id_t page, uint32_t value)
{
    history_forget(pool, page);
    struct entry *entry = allocate(pool);
    if (!entry)
        return;
    *entry = (struct entry){.pool = pool, .page = page, .value = value};
    *find(page) = entry;
    list_append(&pool->history, &entry->link);
    pool->history_size++;
    pool->drop_history = drop_all;
}

bool history_recall(struct pool *pool, page_id_t page, uint32_t *value)
{
    struct entry **place = find(page);
    bool remembered = *place && (*place)->pool == pool;
    if (remembered)
        *value = (*place)->value;
    drop(place);
    return remembered;
}

void history_forget(struct pool *pool, page_id_t page)
{
    (void)pool;
    drop(find(page));
}

static struct entry *oldest(struct pool *pool)
{
    return container_of(pool->history.next, struct entry, link);
}

uint32_t history_oldest_value(struct pool *pool)
{
    return oldest(pool)->value;
}

void history_drop_oldest(struct pool *pool)
{
    drop(find(oldest(pool)->page));
}
