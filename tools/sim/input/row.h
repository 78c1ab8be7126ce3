/* Splits a line of a table into its cells, whichever program saved it. */
#ifndef SIM_INPUT_ROW_H
#define SIM_INPUT_ROW_H

#include "span.h"

#define ROW_CELLS 64

struct row {
    size_t count; /* which may be more than are kept */
    struct span cell[ROW_CELLS];
};

/* What stands between this line's cells: a tab, `|`, `&`, `;` or `,`; otherwise a space. */
char row_delimiter(struct span line);

/* At a space it splits as span_take_field() does, and so finds no empty cell. */
void row_split(struct span line, char delimiter, struct row *row);

/* Splits a header that has only spaces between its names into `width` names, if it can. */
void row_split_names(struct span line, size_t width, struct row *row);

/* Whether the line only draws the table: |---|---|, \hline, or a row of empty cells. */
bool row_is_decoration(struct span line);

#endif
