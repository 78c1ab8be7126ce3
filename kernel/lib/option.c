#include "lib/option.h"

#include <stdbool.h>

#include "lib/string.h"

static const char *set_number(const struct option *option, const char *value)
{
    uint64_t number = 0;

    if (!*value)
        return "needs a whole number";
    for (; *value; value++) {
        if (*value < '0' || *value > '9')
            return "needs a whole number";
        number = number * 10 + (uint64_t)(*value - '0');
        if (number > option->maximum)
            return "is too large";
    }
    if (number < option->minimum)
        return "is too small";
    *option->number = (uint32_t)number;
    return NULL;
}

static const char *set_option(const struct option *option, const char *value)
{
    if (option->text) {
        *option->text = value;
        return NULL;
    }
    if (!option->choices)
        return set_number(option, value);
    for (uint32_t i = 0; option->choices[i]; i++) {
        if (strcmp(option->choices[i], value) == 0) {
            *option->number = i;
            return NULL;
        }
    }
    return "is not one of the choices";
}

static const char *parse_word(const char *word, const struct option *const *options, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        const char *rest = string_after(word, options[i]->key);

        if (rest && *rest == '=')
            return set_option(options[i], rest + 1);
    }
    return "is unknown, or this kernel was built without it";
}

const char *options_parse(char *line, const struct option *const *options, unsigned count,
                          const char **bad_word)
{
    bool options_began = false; /* QEMU puts the kernel's file name first */
    const char *first_complaint = NULL;

    for (char *word = line; word; word = line) {
        line = strchr(word, ' ');
        if (line)
            *line++ = '\0';
        options_began |= strchr(word, '=') != NULL;
        if (!options_began || !*word)
            continue;

        const char *complaint = parse_word(word, options, count);
        if (complaint && !first_complaint) { /* go on: a later word may say where to complain */
            *bad_word = word;
            first_complaint = complaint;
        }
    }
    return first_complaint;
}
