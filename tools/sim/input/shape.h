/*
 * Looks at how a list is laid out. Numbers that are not pages (settings, an index, processes, bits)
 * would pass the list reader unnoticed, and show only in the shape of the rows.
 */
#ifndef SIM_INPUT_SHAPE_H
#define SIM_INPUT_SHAPE_H

#include "detect.h"

/* Sets the rules for reading on. Returns false after reporting that the sample is ambiguous. */
bool shape_check(const struct evidence *evidence, bool has_addresses, struct list_rules *rules);

#endif
