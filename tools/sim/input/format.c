#include "format.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name, *example, *columns;
} formats[FORMAT_COUNT] = {
    [FORMAT_AUTO] = {"auto", "7 0 1 2w"},
    [FORMAT_LIST] = {"list", "7 0 1 2w"},
    [FORMAT_SYMBOLS] = {"symbols", "70120304"},
    [FORMAT_BITS] = {"bits", "101 011"},
    [FORMAT_ADDRESSES] = {"addresses", "100 432 0x1f0w"},
    [FORMAT_HEX] = {"hex", "0804a010 bffff6c8w"},
    [FORMAT_TABLE] = {"table", "7 W", "page,op"},
    [FORMAT_RW] = {"rw", "0804a010 W", "hex,op"},
    [FORMAT_LS] = {"ls", "s 0x0804a010 2", "op,hex,skip"},
    [FORMAT_PIN] = {"pin", "0x8048100: W 0x804a010", "skip,op,hex"},
    [FORMAT_LACKEY] = {"lackey", "S 0804a010,4", "op,hex,size"},
    [FORMAT_DINERO] = {"dinero", "1 804a010", "dinero,hex,skip"},
};

const char *format_columns(enum format format)
{
    return formats[format].columns;
}

const char *format_name(enum format format)
{
    return formats[format].name;
}

const char *format_example(enum format format)
{
    return formats[format].example;
}

bool format_find(const char *name, enum format *format, struct report *report)
{
    *format = FORMAT_AUTO;
    if (!name)
        return true;

    struct span wanted = span_of(name);
    char known[FORMAT_COUNT * sizeof ", addresses"] = "";
    for (int index = 0; index < FORMAT_COUNT; index++) {
        if (span_is_one_of(wanted, formats[index].name)) {
            *format = (enum format)index;
            return true;
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", formats[index].name);
    }
    return report_error(report, "there is no format %s; choose from %s",
                        report_quote(report, wanted), known);
}
