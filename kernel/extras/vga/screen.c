#include "vga/screen.h"

#include "arch/cpu.h"
#include "seams.h"

enum { GREY_ON_BLACK = 0x07, ESCAPE = 0x1b, TAB_WIDTH = 8 };

static volatile uint16_t (*const cells)[SCREEN_COLUMNS] = (void *)(KERNEL_BASE + 0xb8000);
static unsigned top_row, cursor_row, cursor_column;
static bool in_escape_sequence;

void screen_draw(unsigned row, unsigned column, char character, uint8_t colours)
{
    cells[row][column] = colours << 8 | (uint8_t)character;
}

static void erase(unsigned row, unsigned from_column)
{
    for (unsigned column = from_column; column < SCREEN_COLUMNS; column++)
        screen_draw(row, column, ' ', GREY_ON_BLACK);
}

void screen_init(unsigned first_text_row)
{
    for (unsigned row = 0; row < SCREEN_ROWS; row++)
        erase(row, 0);
    top_row = cursor_row = first_text_row;
    cursor_column = 0;
}

static void new_line(void)
{
    cursor_column = 0;
    if (cursor_row + 1 < SCREEN_ROWS) {
        cursor_row++;
        return;
    }
    for (unsigned row = top_row; row + 1 < SCREEN_ROWS; row++)
        for (unsigned column = 0; column < SCREEN_COLUMNS; column++)
            cells[row][column] = cells[row + 1][column];
    erase(cursor_row, 0);
}

static void show_cursor(void)
{
    enum { VGA_INDEX = 0x3d4, CURSOR_HIGH = 14, CURSOR_LOW = 15 };
    unsigned position = cursor_row * SCREEN_COLUMNS + cursor_column;

    port_write_word(VGA_INDEX, (position & 0xff00) | CURSOR_HIGH);
    port_write_word(VGA_INDEX, (position & 0xff) << 8 | CURSOR_LOW);
}

/* Knows \b, \r, \n, \t and "erase to the end of the line", ESC [ K. */
ON(terminal_write)
{
    char character = event->character;

    if (in_escape_sequence) {
        in_escape_sequence = character < 'A' || character == '['; /* a letter ends it */
        if (character == 'K')
            erase(cursor_row, cursor_column);
    } else if (character == ESCAPE) {
        in_escape_sequence = true;
    } else if (character == '\n') {
        new_line();
    } else if (character == '\r') {
        cursor_column = 0;
    } else if (character == '\b') {
        cursor_column -= cursor_column > 0;
    } else if (character == '\t') {
        cursor_column += TAB_WIDTH - cursor_column % TAB_WIDTH;
    } else {
        screen_draw(cursor_row, cursor_column++, character, GREY_ON_BLACK);
    }
    if (cursor_column >= SCREEN_COLUMNS)
        new_line();
    show_cursor();
}

ON(early_boot)
{
    screen_init(0);
}
