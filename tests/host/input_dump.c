/*
 * Shows what the input parser reads: the format and page size, then the references as a list.
 *
 *     input-dump [OPTION=VALUE]... [count] FILE
 *
 * With `count` it prints only the number of references and of pages, which times the parser alone.
 */
#include "../../tools/sim/input/input.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The text after `name`, if the argument starts with it. */
static const char *value_of(const char *argument, const char *name)
{
    return strncmp(argument, name, strlen(name)) == 0 ? argument + strlen(name) : NULL;
}

static void apply_option(const char *argument, struct input_options *options)
{
    const char *equals = strchr(argument, '=');
    uint64_t number = equals ? strtoull(equals + 1, NULL, 10) : 0;
    if (value_of(argument, "format="))
        options->format = value_of(argument, "format=");
    else if (value_of(argument, "columns="))
        options->columns = value_of(argument, "columns=");
    else if (value_of(argument, "skip="))
        options->skip = (uint32_t)number;
    else if (value_of(argument, "page-size="))
        options->page_size = number;
    else if (value_of(argument, "max-references="))
        options->max_references = (uint32_t)number;
    else if (value_of(argument, "max-pages="))
        options->max_pages = (uint32_t)number;
}

static void print_item(const struct input *input, struct input_item item)
{
    char label[INPUT_LABEL_SIZE];
    if (item.kind == INPUT_TICK)
        printf("| ");
    else
        printf("%s%s ", input_page_label(input, item.page, label),
               item.kind == INPUT_WRITE ? "w" : "");
}

int main(int count, char **arguments)
{
    struct input_options options = {0};
    bool only_count = false;
    for (int index = 1; index < count - 1; index++) {
        only_count = only_count || strcmp(arguments[index], "count") == 0;
        apply_option(arguments[index], &options);
    }

    struct input *input = input_open_file(arguments[count - 1], &options);
    printf("%s %" PRIu64 "\n", input_format_name(input), input_page_size(input));
    const struct input_item *items;
    uint64_t total = 0;
    for (size_t size; (size = input_read(input, &items)) > 0; total += size) {
        for (size_t index = 0; index < size && !only_count; index++)
            print_item(input, items[index]);
    }
    if (only_count)
        printf("%" PRIu64 " %" PRIu32, total, input_page_count(input));
    printf("\n");

    const char *error = input_error(input);
    if (error)
        fprintf(stderr, "%s\n", error);
    else if (input_notes(input))
        fputs(input_notes(input), stderr);
    int status = error ? 2 : 0;
    input_close(input);
    return status;
}
