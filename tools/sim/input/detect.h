/* Decides how to read an input, from its heading and its first window of text. */
#ifndef SIM_INPUT_DETECT_H
#define SIM_INPUT_DETECT_H

#include "heading.h"
#include "list.h"
#include "table.h"

struct layout {
    enum format format;
    struct list_rules list;
    struct table table;
};

/*
 * Skips the heading and completes `layout`, whose format is the user's choice or FORMAT_AUTO.
 * Returns false after reporting that the input has no references or could be read in two ways.
 */
bool detect_layout(struct window *window, const struct input_options *options,
                   struct layout *layout, struct report *report);

bool layout_has_addresses(const struct layout *layout);

/* What there is to go by. */
struct evidence {
    struct span sample;
    const struct heading *heading;
    const struct input_options *options;
    struct report *report;
};

/* The two halves of that. Each sets the format, or reports why not. The first may do neither. */
void detect_table(const struct evidence *evidence, struct layout *layout);
void detect_list(const struct evidence *evidence, struct layout *layout);

/* Takes numbers that are called addresses as such, unless their page size is in doubt. */
bool detect_page_size_is_known(const struct evidence *evidence, uint64_t largest);

#endif
