#include "references.h"

#include <stdio.h>
#include <stdlib.h>

#include "replay/script.h"

/* Adds one batch of the input to `items`. False at the end, by when any error has been shown. */
static bool read_batch(struct references *string)
{
    static const uint32_t flags[] = {[INPUT_WRITE] = REPLAY_WRITE, [INPUT_TICK] = REPLAY_TICK};
    const struct input_item *batch = NULL;
    size_t count = input_read(string->input, &batch);
    if (count == 0) {
        if (input_error(string->input))
            fail(EXIT_USAGE, "%s", input_error(string->input));
        if (input_notes(string->input))
            fputs(input_notes(string->input), stderr);
        return false;
    }

    string->items.at = reserve(string->items.at, &string->items.room, string->items.count + count,
                               sizeof(uint32_t));
    uint32_t *items = string->items.at + string->items.count;
    uint32_t references = 0;
    for (size_t i = 0; i < count; i++) {
        items[i] = batch[i].page | flags[batch[i].kind];
        references += batch[i].kind != INPUT_TICK;
    }
    string->items.count += count;
    string->count += references;
    return true;
}

static bool has_early_tick(const struct references *string)
{
    for (size_t i = 0; i < string->items.count && i <= SHORT_STRING; i++) {
        if (string->items.at[i] & REPLAY_TICK)
            return true;
    }
    return false;
}

void references_open(struct references *string, const struct options *options)
{
    struct input_options limits = options->input;
    if (options->kernel_socket >= 0) {
        limits.max_references = REPLAY_MAX_REFERENCES;
        limits.max_pages = REPLAY_MAX_PAGES;
    }
    *string = (struct references){0};
    start_read(&string->start, options);
    if (string->start.table) /* one new page may then be the whole string */
        limits.shortest_run = start_has_short_names(&string->start) ? 4 : SIZE_MAX;
    string->input = options->file ? input_open_file(options->file, &limits)
                                  : input_open_words(options->word_count, options->words, &limits);
    while (!string->is_whole && string->count <= SHORT_STRING)
        string->is_whole = !read_batch(string);
    string->has_ticks = has_early_tick(string);

    if (string->start.table) {
        references_read_all(string);
        uint32_t own_pages = references_pages(string);
        start_find_pages(&string->start, string->input);
        string->unused_pages = references_pages(string) - own_pages;
    }
}

void references_read_all(struct references *string)
{
    while (!string->is_whole)
        string->is_whole = !read_batch(string);
}

bool references_read_next(struct references *string)
{
    if (string->is_whole)
        return false;
    string->items.count = 0;
    return read_batch(string);
}

const uint32_t *references_next_uses(struct references *string)
{
    if (string->next_uses)
        return string->next_uses;

    string->next_uses = allocate(string->count, sizeof(uint32_t));
    uint32_t *used_at = allocate(references_pages(string), sizeof(uint32_t)); /* 0: not again */
    uint32_t time = string->count;
    for (size_t i = string->items.count; i-- > 0;) {
        if (string->items.at[i] & REPLAY_TICK)
            continue;
        uint32_t page = string->items.at[i] & REPLAY_PAGE_MASK;
        string->next_uses[time - 1] = used_at[page] ? used_at[page] : NEVER_AGAIN;
        used_at[page] = time--;
    }
    free(used_at);
    return string->next_uses;
}

uint32_t *references_first_uses(const struct references *string)
{
    uint32_t *first_uses = allocate(references_pages(string), sizeof(uint32_t));
    uint32_t time = string->count;
    for (uint32_t page = 0; page < references_pages(string); page++)
        first_uses[page] = NEVER_AGAIN;
    for (size_t i = string->items.count; i-- > 0;) {
        if (!(string->items.at[i] & REPLAY_TICK))
            first_uses[string->items.at[i] & REPLAY_PAGE_MASK] = time--;
    }
    return first_uses;
}

void references_close(struct references *string)
{
    start_free(&string->start);
    input_close(string->input);
    free(string->items.at);
    free(string->next_uses);
}
