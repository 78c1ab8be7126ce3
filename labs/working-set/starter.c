/* In kernel/policy/working-set.c */

/* Step 1: notes that the page is in use now, and keeps the queue in order of last use. */
static void working_set_touched(struct pool *pool, struct frame *frame)
{
}

/* Step 1: a page has come into `frame`, which counts as a use. These stand-ins are FIFO. */
static void working_set_loaded(struct pool *pool, struct frame *frame)
{
    queue_append(pool, frame);
}

/* Steps 2 to 4: releases the pages that have left their owner's window. This stand-in keeps all. */
static void working_set_tick(struct pool *pool)
{
}

/* In kernel/extras/load-control/admission.c */

/* Step 5. admission.h has the contract. This stand-in lets everybody in. */
bool admission_allows(uint32_t wanted, uint32_t taken, uint32_t frames)
{
    return true;
}
