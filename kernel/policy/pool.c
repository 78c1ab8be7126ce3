/* The life of a pool, and of a frame within it. */
#include "policy/pool.h"

void pool_start(struct pool *pool, const struct policy_choice *choice, uint32_t capacity)
{
    *pool = (struct pool){.policy = choice->policy, .capacity = capacity};
    for (unsigned i = 0; i < POLICY_PARAMETERS; i++)
        pool->parameter[i] = choice->parameter[i];
    list_init(&pool->order);
    list_init(&pool->history);
    if (pool->policy->start)
        pool->policy->start(pool);
}

void pool_stop(struct pool *pool)
{
    if (pool->drop_history)
        pool->drop_history(pool);
}

void pool_add(struct pool *pool, struct frame *frame, page_id_t page)
{
    for (unsigned i = 0; i < FRAME_STATE_WORDS; i++)
        frame->state[i] = 0;
    frame->parent = frame->child[0] = frame->child[1] = NULL;
    frame->page = page;
    pool->size++;
    pool->policy->loaded(pool, frame);
}

void pool_remove(struct pool *pool, struct frame *frame)
{
    pool->policy->removed(pool, frame);
    pool->size--;
}
