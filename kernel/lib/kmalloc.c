/* A slab is a page that is cut into objects. It is given back once all of them are free. */
#include "lib/kmalloc.h"

#include "dev/terminal.h"
#include "lib/arithmetic.h"
#include "seams.h"

struct slab {
    uint32_t used;
    union object {
        struct list link; /* in free_objects, while it is free */
        char bytes[120];
    } objects[34];
};

bool (*allocation_fails)(void);

static struct list free_objects = LIST_INIT(free_objects);

static struct slab *slab_of(const void *object)
{
    return (struct slab *)page_round_down((vaddr_t)object);
}

void *kmalloc(size_t size)
{
    assert(size <= sizeof(union object));
    if (allocation_fails && allocation_fails())
        return NULL;
    if (list_is_empty(&free_objects)) {
        struct slab *slab = kernel_page_get();

        if (!slab)
            return NULL;
        slab->used = 0;
        for (unsigned i = 0; i < ARRAY_SIZE(slab->objects); i++)
            list_insert_before(free_objects.next, &slab->objects[i].link);
    }

    struct list *object = free_objects.next;
    list_remove(object);
    slab_of(object)->used++;
    return memset(object, 0, size);
}

void kfree(void *object)
{
    struct slab *slab = slab_of(object);

    if (!object)
        return;
    list_append(&free_objects, object);
    if (--slab->used > 0)
        return;
    for (unsigned i = 0; i < ARRAY_SIZE(slab->objects); i++)
        list_remove(&slab->objects[i].link);
    kernel_page_free(slab);
}
