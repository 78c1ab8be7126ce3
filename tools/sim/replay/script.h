/*
 * What the simulator, the kernel and the replay program tell each other. Every field is a
 * little-endian 32-bit word, so the layout is the same for all. docs/replay.md has the whole story.
 */
#pragma once

#include <stdint.h>

/* In the boot archive: one script after another. */
#define REPLAY_FILE ".faultline/replay"

/* Also there: what the pages hold at first. Each word of its page N is N + 1. */
#define REPLAY_PAGES_FILE ".faultline/replay-pages"

enum {
    REPLAY_VERSION = 1,
    REPLAY_MAX_PAGES = 65536,
    REPLAY_MAX_REFERENCES = 10000000,
    REPLAY_POLICY_SIZE = 96,
    REPLAY_FILE_PAGES = 1024, /* the most in REPLAY_PAGES_FILE; further pages repeat them */
};

/* The argument of FL_REPLAY. Each gives -ENOENT when there is no more. */
enum replay_operation {
    REPLAY_OPEN,  /* goes on to the next script, and returns its `pages` */
    REPLAY_START, /* the pages are mapped: locks all else, and hands them to the script's policy */
    REPLAY_NEXT,  /* records the reference just made, and returns the item to make next */
};

/* Page N of the string is at this address plus N pages. */
#define REPLAY_BASE 0x10000000U

/* An item of the string is a page's number, with these flags. */
enum {
    REPLAY_PAGE_MASK = 0x0fffffff,
    REPLAY_WRITE = 0x10000000,
    REPLAY_TICK = 0x20000000, /* not a reference, but a `|` */
};

/* Orders, for a prelude that builds a starting state. Each has the bit of REPLAY_TICK. */
#define REPLAY_KIND_MASK 0xf0000000U
#define REPLAY_PREPARE   0x30000000U /* what follows is neither counted nor recorded */
#define REPLAY_SET_TIME  0x60000000U /* of the next reference; there is no tick until the string */
#define REPLAY_CLEAR     0x70000000U /* the accessed bit of a page */
#define REPLAY_BEGIN     0xa0000000U /* the string follows */

/* How much a run tells of itself. */
enum replay_detail {
    REPLAY_TOTALS,
    REPLAY_STEPS,  /* also each hit, fault and victim, and the frames at the end */
    REPLAY_FRAMES, /* also the frames after each step */
};

struct replay_settings {
    uint32_t frames;
    uint32_t tick;     /* references between ticks; 0 for none but those in the string */
    uint32_t load_bit; /* the accessed bit that the policy sees after a load */
    uint32_t detail;   /* enum replay_detail */
};

/* One run: a string under one policy. */
struct replay_script {
    uint32_t version;
    char policy[REPLAY_POLICY_SIZE];
    struct replay_settings settings;
    uint32_t pages;     /* above every page's number */
    uint32_t items;     /* how many words hold the prelude and the string */
    uint32_t next_uses; /* how many follow those: for each reference, when its page is next used */
    uint32_t words[];
};

enum replay_record_kind {
    /* The value is a page. */
    RECORD_HIT,
    RECORD_FAULT,
    RECORD_DROPPED, /* evicted with no write */
    RECORD_WRITTEN, /* evicted, and written back */
    RECORD_CLEANED, /* written back, and still resident */
    RECORD_FRAME,   /* resident; a RECORD_BITS and a RECORD_STATE for each word follow */

    RECORD_BITS,
    RECORD_STATE,
    RECORD_TICK,
    RECORD_END_OF_STEP,
    RECORD_TOTAL, /* one for each enum replay_total, in that order */
    RECORD_START, /* like a tick: a step that is no reference */
    RECORD_END_OF_RUN = 255,
};

/* The value of RECORD_BITS. */
enum { REPLAY_ACCESSED = 1, REPLAY_DIRTY = 2, REPLAY_HAND = 4 };

enum replay_total {
    TOTAL_REFERENCES,
    TOTAL_FAULTS,
    TOTAL_EVICTIONS,
    TOTAL_WRITEBACKS,
    TOTAL_PEAK_RESIDENT,
    TOTAL_RESIDENT_LOW, /* the halves of the sum, over all references, of the frames in use */
    TOTAL_RESIDENT_HIGH,
    REPLAY_TOTAL_COUNT,
};

/* What happened, as the kernel sends it on the link. */
struct replay_record {
    uint32_t kind; /* enum replay_record_kind */
    uint32_t value;
};
