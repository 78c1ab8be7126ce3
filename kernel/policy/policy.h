/*
 * The interface between a replacement policy and its host, which is the kernel or the simulator.
 *
 * The host tells the policy what happens to a pool of frames and asks it for a victim. The policy
 * asks the host about one frame at a time. Nothing here sleeps.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "lib/list.h"

enum { POLICY_PARAMETERS = 3, POOL_STATE_WORDS = 8, FRAME_STATE_WORDS = 3 };

/* Names a page whether or not it is in memory. */
typedef uint32_t page_id_t;

/* References in a replay, microseconds of running time otherwise. It wraps: compare differences. */
typedef uint32_t policy_time_t;
#define LONGEST_TIME INT32_MAX

/* A frame that holds a page. All of it but `page` is the policy's, and zero before `loaded`. */
struct frame {
    struct list link;                  /* its place in pool->order */
    uint32_t state[FRAME_STATE_WORDS]; /* named by policy->frame_state */
    struct frame *parent, *child[2];   /* for a policy that also keeps its frames in a tree */
    page_id_t page;
};

/* Frames that compete with each other. A policy keeps all that it knows in here. */
struct pool {
    const struct policy *policy;
    uint32_t parameter[POLICY_PARAMETERS]; /* in the order of policy->parameters */
    uint32_t size;                         /* frames in it, with the one being loaded or removed */
    uint32_t capacity;                     /* frames that it may hold; the host may change this */

    struct list order;                /* every frame, where the policy put it */
    struct frame *hand;               /* where the next search starts; NULL without a hand */
    struct frame *root;               /* of the tree, for a policy that keeps one */
    struct frame *mark;               /* one more frame that a policy may keep an eye on */
    uint32_t state[POOL_STATE_WORDS]; /* named by policy->pool_state */

    struct list history; /* the absent pages that it remembers, oldest first: see history.h */
    uint32_t history_size;
    void (*drop_history)(struct pool *pool);

    uint32_t sampled_at, faults_since_sample; /* the host's own */
};

/* Declares `item` and points it at each frame of pool->order in turn. */
#define pool_for_each(item, pool) list_for_each (struct frame, item, &(pool)->order, link)

/* The same, but the body may move or release `item`. */
#define pool_for_each_safe(item, pool) list_for_each_safe (struct frame, item, &(pool)->order, link)

/* The KEY of NAME:KEY=VALUE. */
struct policy_parameter {
    const char *name, *summary;
    uint32_t minimum, maximum;
    uint32_t preset;        /* when running programs */
    uint32_t replay_preset; /* in a replay */
    bool is_time;           /* a policy_time_t, so that programs may give it in us, ms or s */
};

struct policy {
    const char *name, *summary;
    const char *reason; /* completes "this page was evicted because ..." */
    struct {
        const char *differs; /* NULL, or how it is unlike the victim: see writing-a-policy.md */
        const char *reason;  /* completes "this page stays, because ..." */
    } spared[3];
    struct policy_parameter parameters[POLICY_PARAMETERS];
    const char *frame_state[FRAME_STATE_WORDS]; /* what GDB and the viewer call each word */
    const char *pool_state[POOL_STATE_WORDS];
    const char *starts_from;  /* the columns that it needs of --start: see writing-a-policy.md */
    bool first_state_is_bits; /* a frame's first word is best read as parameter[0] binary digits */
    bool needs_future;        /* calls frame_next_use, so it runs in a replay only */
    /* Releases frames by its own rule. A replay sets it no limit, and ticks at each reference. */
    bool sizes_itself;

    /* A page has come into `frame`: put it in pool->order. */
    void (*loaded)(struct pool *pool, struct frame *frame);
    /* `frame` leaves the pool, as a victim or for any other reason: take it out of pool->order. */
    void (*removed)(struct pool *pool, struct frame *frame);
    /* The frame to evict, or NULL if none is evictable now. The host then calls `removed`. */
    struct frame *(*victim)(struct pool *pool);

    /* The rest are optional. */

    /* The pool is new and empty. */
    void (*start)(struct pool *pool);
    /* `page` is absent and needed. Comes before `victim`, if that is needed, and `loaded`. */
    void (*faulted)(struct pool *pool, page_id_t page);
    /* Sampling found that the frame was accessed since the sample before. It may move the frame. */
    void (*touched)(struct pool *pool, struct frame *frame);
    /* Comes periodically, after a round of sampling. */
    void (*tick)(struct pool *pool);
    /* An absent page is gone for good, and its identity may be used again. */
    void (*forget)(struct pool *pool, page_id_t page);
};

/*
 * Defines a policy and lists it, so that no other file has to name it:
 *
 *     POLICY(fifo) = {.name = "fifo", ...};
 */
#define POLICY(identifier)                                                                         \
    extern const struct policy policy_##identifier;                                                \
    __attribute__((constructor)) static void list_##identifier(void)                               \
    {                                                                                              \
        static struct policy_listing listing = {&policy_##identifier, NULL};                       \
        policy_list(&listing);                                                                     \
    }                                                                                              \
    const struct policy policy_##identifier

struct policy_listing {
    const struct policy *policy;
    struct policy_listing *next;
};

void policy_list(struct policy_listing *listing);

/* What a policy may ask of its host */

/*
 * False while the frame is in transit, is needed by an unfinished instruction, or is dirty with no
 * room in swap. Ask this first of each frame considered: the event log calls that examining it.
 */
bool frame_evictable(struct frame *frame);

bool frame_accessed(struct frame *frame);
void frame_clear_accessed(struct frame *frame);
bool frame_dirty(struct frame *frame);

/* Starts writing an evictable, dirty page to swap. It stays, and is clean once the write ends. */
void frame_clean(struct frame *frame);

/* Gives up an evictable frame although nobody is short of one. Calls `removed` at once. */
void frame_release(struct frame *frame);

/* The running time of the frame's owner: the process that brought the page in, or its heir. */
policy_time_t frame_owner_time(struct frame *frame);

/* The running time of all the processes that draw on the pool, together. */
policy_time_t pool_time(struct pool *pool);

/* In a replay, when the page is referenced next; NEVER_AGAIN if it is not. */
policy_time_t frame_next_use(struct frame *frame);
#define NEVER_AGAIN UINT32_MAX
