/* The forms that an input can have. */
#ifndef SIM_INPUT_FORMAT_H
#define SIM_INPUT_FORMAT_H

#include "report.h"

enum format {
    FORMAT_AUTO, /* not known yet */

    /* Lists: each entry is a reference. */
    FORMAT_LIST,
    FORMAT_SYMBOLS,
    FORMAT_BITS,
    FORMAT_ADDRESSES,
    FORMAT_HEX,

    /* Tables: each row is one. All but the first are traces, whose columns are fixed. */
    FORMAT_TABLE,
    FORMAT_RW,
    FORMAT_LS,
    FORMAT_PIN,
    FORMAT_LACKEY,
    FORMAT_DINERO,
    FORMAT_COUNT,
};

static inline bool format_is_table(enum format format)
{
    return format >= FORMAT_TABLE;
}

/* A table's columns, as --columns would give them. */
const char *format_columns(enum format format);

const char *format_name(enum format format);

/* A line in this format, for messages. */
const char *format_example(enum format format);

/* Looks a name up; NULL is "auto". Returns false after reporting an unknown one. */
bool format_find(const char *name, enum format *format, struct report *report);

#endif
