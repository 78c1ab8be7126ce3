/*
 * A file that a family of processes shares, and a model of what it should hold. Each process has a
 * word of its own in every page, and so knows its value. Every function ends the program at the
 * first difference. Without a word of its own, or on a kernel with no sharing, they do nothing.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* In the first process. */
void shared_create(uint32_t count);

/* Before a fork, takes a word for the child. The child adopts it, and marks it before it exits. */
uint32_t shared_take_word(void);
void shared_adopt_word(uint32_t word);
void shared_mark_word(void);

/* In the parent, once that child has gone. */
void shared_free_word(uint32_t word, bool expect_mark);

/* `choice` is any number: it picks the page, and is the value to store. */
void shared_store(uint32_t choice);
void shared_load(uint32_t choice);
void shared_write(uint32_t choice);
void shared_read(uint32_t choice);
void shared_sync(uint32_t choice);

/* Maps the page privately and writes to it, which must leave the file alone. */
void shared_copy(uint32_t choice);

/* Maps the file at another address. */
void shared_move(uint32_t choice);
