/* Boot options: KEY=VALUE words on the kernel's command line. Each macro defines a variable. */
#pragma once

#include <stdint.h>

#include "lib/registry.h"

struct option {
    const char *key;
    const char **text; /* where a text goes, or else ... */
    uint32_t *number;  /* ... where a number goes, or the index of a choice */
    uint32_t minimum, maximum;
    const char *const *choices; /* ends with NULL */
};

#define UNSET        UINT32_MAX /* a preset that stands for "work it out" */
#define CHOICES(...) ((const char *const[]){__VA_ARGS__, 0})

DECLARE_REGISTRY(options, const struct option);

#define OPTION(variable, ...)                                                                      \
    static const struct option option_##variable = {__VA_ARGS__};                                  \
    REGISTER(options, const struct option, option_##variable)

#define TEXT_OPTION(variable, name, preset)                                                        \
    static const char *variable = preset;                                                          \
    OPTION(variable, .key = name, .text = &variable)

#define NUMBER_OPTION(variable, name, preset, least, most)                                         \
    static uint32_t variable = preset;                                                             \
    OPTION(variable, .key = name, .number = &variable, .minimum = least, .maximum = most)

/* The first choice is the preset. */
#define CHOICE_OPTION(variable, name, ...)                                                         \
    static uint32_t variable;                                                                      \
    OPTION(variable, .key = name, .number = &variable, .choices = CHOICES(__VA_ARGS__))

/*
 * Sets the options that `line` names, cutting it into words; text options point into it. Returns
 * NULL, or what is wrong with the first bad word, which it stores in *bad_word.
 */
const char *options_parse(char *line, const struct option *const *options, unsigned count,
                          const char **bad_word);
