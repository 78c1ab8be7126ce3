/* The VGA text screen. */
#pragma once

#include <stdint.h>

enum { SCREEN_ROWS = 25, SCREEN_COLUMNS = 80 };

/* Clears the screen, and keeps scrolling text out of the rows above `first_text_row`. */
void screen_init(unsigned first_text_row);

/* Sets one cell. `colours` is 16 times the background plus the foreground. */
void screen_draw(unsigned row, unsigned column, char character, uint8_t colours);
