/* A live map of memory, above the console. It reads the frame table and PTEs, and changes neither.
 */
#include "common.h"
#include "dev/clock.h"
#include "vga/screen.h"
#include "vm/slot.h"

NUMBER_OPTION(map_is_wanted, "live-map", 0, 0, 1);

#define REDRAW_PERIOD (100 * MILLISECOND)

enum { GRID_ROWS = 6, GRAPH_ROWS = 3 };
enum {
    TITLE_ROW = 0,
    GRID_ROW = 1,
    OWNERS_ROW = GRID_ROW + GRID_ROWS,
    SWAP_ROW,
    GRAPH_ROW,
    KEY_ROW = GRAPH_ROW + GRAPH_ROWS,
    MAP_ROWS,
};
enum { MARGIN = 2, WIDTH = SCREEN_COLUMNS - 2 * MARGIN };
enum { GAUGE_COLUMN = 22, GAUGE_WIDTH = MARGIN + WIDTH - GAUGE_COLUMN };
enum { WIDE_CELL = 4 }; /* the hand, then the owner and the two bits */

/* Only the first eight can be backgrounds. */
enum { BLACK, BLUE, GREEN, CYAN, RED, MAGENTA, BROWN, GREY };
enum { DARK_GREY = 8, LIGHT_CYAN = 11, YELLOW = 14, WHITE = 15 };

/* Characters of the VGA's own font. */
#define POINTER    "\x10"
#define RULE       "\xc4"
#define FULL_BLOCK "\xdb"
#define HALF_BLOCK "\xdc"
#define SQUARE     "\xfe"
#define DOT        "\xfa"

/* The picture is finished here first, so that the screen does not flicker. */
static struct cell {
    char character;
    uint8_t colours;
} picture[MAP_ROWS][SCREEN_COLUMNS];

/* Drawing */

static uint8_t on(uint8_t foreground, uint8_t background)
{
    return background << 4 | foreground;
}

static void fill(unsigned row, unsigned column, unsigned count, const char *glyph, uint8_t colours)
{
    for (; count > 0 && column < SCREEN_COLUMNS; count--)
        picture[row][column++] = (struct cell){*glyph, colours};
}

/* Returns the column after the text. What does not fit is left out. */
PRINTF_LIKE(4)
static unsigned text(unsigned row, unsigned column, uint8_t colours, const char *pattern, ...)
{
    char line[SCREEN_COLUMNS + 1];

    FORMAT_ARGUMENTS(line, pattern);
    for (const char *next = line; *next; next++)
        fill(row, column++, 1, next, colours);
    return column;
}

static uint8_t colours_of(const struct space *space)
{
    static const uint8_t backgrounds[] = {BROWN, BLUE, MAGENTA, GREEN, RED, CYAN};

    return on(WHITE, backgrounds[space->index % ARRAY_SIZE(backgrounds)]);
}

/* Frames */

static bool holds_user_page(const struct page *page)
{
    return page->use == FRAME_USER && page->owner;
}

static bool is_under_hand(const struct page *page)
{
    return page->pool && page->pool->hand == &page->frame;
}

static void draw_wide_cell(unsigned cell, const struct page *page)
{
    unsigned row = GRID_ROW + cell / (WIDTH / WIDE_CELL);
    unsigned column = MARGIN + cell % (WIDTH / WIDE_CELL) * WIDE_CELL;

    if (!page) {
        fill(row, column, WIDE_CELL - 1, DOT, DARK_GREY);
        return;
    }
    int pid = page->owner->thread->id;
    text(row, column, page->sharers.count > 1 ? on(BLACK, GREY) : colours_of(page->owner), "%c%c%c",
         page->sharers.count > 1 ? 'S' : '0' + pid % 10, page_is_accessed(page) ? 'A' : ' ',
         page_is_dirty(page) ? 'D' : ' ');
    if (is_under_hand(page))
        text(row, column - 1, YELLOW, POINTER);
}

static void draw_narrow_cell(unsigned cell, const struct page *page)
{
    static const char *const bits[2][2] = {{" ", "D"}, {"A", "*"}};
    unsigned row = GRID_ROW + cell / WIDTH, column = MARGIN + cell % WIDTH;

    if (!page)
        text(row, column, DARK_GREY, DOT);
    else if (is_under_hand(page))
        text(row, column, YELLOW, POINTER);
    else
        fill(row, column, 1, bits[page_is_accessed(page)][page_is_dirty(page)],
             page->sharers.count > 1 ? on(BLACK, GREY) : colours_of(page->owner));
}

/* The frames in use go by physical address, and the free ones follow. */
static void draw_frames(void)
{
    bool is_wide = frame_limit <= GRID_ROWS * (WIDTH / WIDE_CELL);
    void (*draw_cell)(unsigned, const struct page *) = is_wide ? draw_wide_cell : draw_narrow_cell;
    uint32_t per_cell = (frame_limit + GRID_ROWS * WIDTH - 1) / (GRID_ROWS * WIDTH);
    uint32_t shown = 0;

    for (uint32_t cell = 0; cell * per_cell < frame_limit; cell++)
        draw_cell(cell, NULL);
    for (const struct page *page = frame_table;
         page < frame_table + frame_table_size && shown < frame_limit; page++) {
        if (!holds_user_page(page))
            continue;
        if (shown % per_cell == 0 || is_under_hand(page))
            draw_cell(shown / per_cell, page);
        shown++;
    }

    fill(KEY_ROW, 0, SCREEN_COLUMNS, RULE, DARK_GREY);
    unsigned column =
        text(KEY_ROW, MARGIN - 1, GREY, " %s  " POINTER " hand  " DOT " free ",
             is_wide ? "pid or S shared  A accessed  D dirty" : "A accessed  D dirty  * both");
    if (per_cell > 1)
        text(KEY_ROW, column, GREY, " a cell is %u frames ", per_cell);
}

static void draw_owners(void)
{
    unsigned column = MARGIN;

    processes_for_each (process) {
        if (!process->space)
            continue;
        column = text(OWNERS_ROW, column, colours_of(process->space), " %d ", process->thread.id);
        column =
            text(OWNERS_ROW, column, GREY, " %s %u  ", process->name, process->space->resident);
    }
    if (column > SCREEN_COLUMNS)
        text(OWNERS_ROW, SCREEN_COLUMNS - 4, WHITE, " ...");
}

/* Gauges */

static void draw_title(void)
{
    struct fl_memory memory;

    vm_describe(&memory);
    fill(TITLE_ROW, 0, SCREEN_COLUMNS, RULE, DARK_GREY);
    text(TITLE_ROW, MARGIN - 1, WHITE, " Faultline   frames %u/%u   policy %s ", memory.resident,
         frame_limit, memory.policy);
}

static void draw_swap(void)
{
    uint32_t used = slot_count - free_slot_count;

    text(SWAP_ROW, MARGIN, WHITE, "swap %u/%u", used, slot_count);
    fill(SWAP_ROW, GAUGE_COLUMN, GAUGE_WIDTH, SQUARE, DARK_GREY);
    if (used > 0)
        fill(SWAP_ROW, GAUGE_COLUMN, (used * GAUGE_WIDTH + slot_count - 1) / slot_count, SQUARE,
             LIGHT_CYAN);
}

static uint64_t faults_so_far(void)
{
    for (unsigned i = 0; i < registry_size(counters); i++)
        if (strcmp(registry_items(counters)[i]->name, "faults") == 0)
            return registry_items(counters)[i]->value;
    return 0;
}

/* Faults a second since the last call. */
static uint32_t measure_fault_rate(void)
{
    static uint64_t last_faults, last_time;
    uint64_t faults = faults_so_far(), now = clock_now();
    uint32_t rate = (faults - last_faults) * SECOND / (now - last_time + 1);

    last_faults = faults;
    last_time = now;
    return rate;
}

/* A bar is half a row high for each digit of its rate. */
static void draw_bar(unsigned column, uint32_t rate)
{
    fill(GRAPH_ROW + GRAPH_ROWS - 1, column, 1, "_", DARK_GREY);
    for (unsigned row = GRAPH_ROW + GRAPH_ROWS - 1; row >= GRAPH_ROW && rate > 0; row--) {
        fill(row, column, 1, rate >= 10 ? FULL_BLOCK : HALF_BLOCK, YELLOW);
        rate /= 100;
    }
}

static void draw_fault_rate(void)
{
    static uint32_t rates[GAUGE_WIDTH]; /* oldest first */
    uint32_t rate = measure_fault_rate();

    for (unsigned i = 0; i < GAUGE_WIDTH; i++) {
        rates[i] = i + 1 < GAUGE_WIDTH ? rates[i + 1] : rate;
        draw_bar(GAUGE_COLUMN + i, rates[i]);
    }
    text(GRAPH_ROW, MARGIN, WHITE, "faults %llu", faults_so_far());
    text(GRAPH_ROW + 1, MARGIN, YELLOW, "%u a second", rate);
    text(GRAPH_ROW + 2, MARGIN, DARK_GREY, "log scale");
}

static void redraw(struct alarm *alarm)
{
    for (unsigned row = 0; row < MAP_ROWS; row++)
        fill(row, 0, SCREEN_COLUMNS, " ", GREY);
    draw_title();
    draw_frames();
    draw_owners();
    draw_swap();
    draw_fault_rate();

    for (unsigned row = 0; row < MAP_ROWS; row++)
        for (unsigned column = 0; column < SCREEN_COLUMNS; column++)
            screen_draw(row, column, picture[row][column].character, picture[row][column].colours);
    alarm_set(alarm, clock_now() + REDRAW_PERIOD);
}

ON_IF(map_is_wanted, start)
{
    static struct alarm next_redraw = {.ring = redraw};

    screen_init(MAP_ROWS);
    redraw(&next_redraw);
}
