/*
 * The tree is a treap: a search tree in which no frame is heavier than its parent. Weights look
 * random, so the tree is balanced on average. Its shape never affects the order of the frames.
 */
#include "policy/ranking.h"

enum side { EARLIER, LATER };

static uint32_t weight(const struct frame *frame)
{
    uint32_t mixed = frame->page * 0x9e3779b1U;
    return (mixed ^ (mixed >> 15)) * 0x85ebca6bU;
}

static enum side side_of(const struct frame *frame)
{
    return frame->parent->child[LATER] == frame ? LATER : EARLIER;
}

/* Hangs `heir`, which may be NULL, where `frame` hangs now. */
static void replace(struct pool *pool, struct frame *frame, struct frame *heir)
{
    if (frame->parent)
        frame->parent->child[side_of(frame)] = heir;
    else
        pool->root = heir;
    if (heir)
        heir->parent = frame->parent;
}

/* Makes `frame` the parent of its parent, and keeps the order. */
static void rotate_up(struct pool *pool, struct frame *frame)
{
    struct frame *parent = frame->parent;
    enum side side = side_of(frame);
    struct frame *between = frame->child[!side];

    replace(pool, parent, frame);
    frame->child[!side] = parent;
    parent->parent = frame;
    parent->child[side] = between;
    if (between)
        between->parent = parent;
}

void ranking_insert(struct pool *pool, struct frame *frame, ranking_rule *goes_before)
{
    struct list *successor = &pool->order;
    struct frame **place = &pool->root;
    frame->parent = frame->child[EARLIER] = frame->child[LATER] = NULL;

    while (*place) {
        frame->parent = *place;
        enum side side = goes_before(frame, frame->parent) ? EARLIER : LATER;
        if (side == EARLIER)
            successor = &frame->parent->link;
        place = &frame->parent->child[side];
    }
    *place = frame;
    list_insert_before(successor, &frame->link);

    while (frame->parent && weight(frame) > weight(frame->parent))
        rotate_up(pool, frame);
}

void ranking_remove(struct pool *pool, struct frame *frame)
{
    struct frame **child = frame->child;
    while (child[EARLIER] && child[LATER])
        rotate_up(pool, child[weight(child[LATER]) > weight(child[EARLIER]) ? LATER : EARLIER]);
    replace(pool, frame, child[EARLIER] ? child[EARLIER] : child[LATER]);
    list_remove(&frame->link);
}

void ranking_update(struct pool *pool, struct frame *frame, ranking_rule *goes_before)
{
    ranking_remove(pool, frame);
    ranking_insert(pool, frame, goes_before);
}

void ranking_sort(struct pool *pool, ranking_rule *goes_before)
{
    /* The head of the list leaves the ring of frames, and `unsorted` takes its place. */
    struct list unsorted;
    list_insert_before(&pool->order, &unsorted);
    list_remove(&pool->order);
    pool->root = NULL;

    list_for_each_safe (struct frame, frame, &unsorted, link)
        ranking_insert(pool, frame, goes_before);
}
