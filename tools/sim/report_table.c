/* The table has a column for each step and a row for each frame. */
#include <inttypes.h>
#include <stdio.h>

#include "grid.h"
#include "json.h"
#include "placing.h"
#include "report.h"

struct table {
    const struct result *result;
    const struct policy *policy;
    const struct references *string;
    struct grid grid;
    size_t state_words; /* rows under each frame's own */
    uint32_t bits;      /* those worth showing */
};

/* A row with nothing in it is not printed. */
enum { ADDRESS_ROW, PAGE_ROW, OFFSET_ROW, ROWS_ABOVE };
enum { FAULT_ROW, VICTIM_ROW, WRITTEN_ROW, PHYSICAL_ROW, ROWS_BELOW };

static size_t frame_row(const struct table *table, size_t frame)
{
    return ROWS_ABOVE + frame * (1 + table->state_words);
}

/* The accessed bit is noise if it is always set, as under a policy that never clears it. */
static uint32_t bits_worth_showing(const struct result *result)
{
    uint32_t ever_set = 0, ever_clear = 0;
    for (size_t i = 0; i < result->residents.count; i++) {
        ever_set |= result->residents.at[i].bits;
        ever_clear |= ~result->residents.at[i].bits;
    }
    bool accessed_matters = (ever_clear & REPLAY_ACCESSED) || (ever_set & REPLAY_HAND);
    return accessed_matters ? ever_set : ever_set & ~REPLAY_ACCESSED;
}

static void write_headings(struct table *table)
{
    struct grid *grid = &table->grid;
    grid_write(grid, ADDRESS_ROW, 0, "address");
    grid_write(grid, PAGE_ROW, 0, input_page_size(table->string->input) ? "page" : "reference");
    grid_write(grid, OFFSET_ROW, 0, "offset");
    for (size_t frame = 0; frame < table->result->rows; frame++) {
        size_t row = frame_row(table, frame);
        grid_write(grid, row, 0, "frame %u", start_frame_number(&table->string->start, frame));
        for (size_t word = 0; word < table->state_words; word++)
            grid_write(grid, row + 1 + word, 0, "  %s", table->policy->frame_state[word]);
    }
    size_t below = frame_row(table, table->result->rows);
    grid_write(grid, below + FAULT_ROW, 0, "fault");
    grid_write(grid, below + VICTIM_ROW, 0, "victim");
    grid_write(grid, below + WRITTEN_ROW, 0, "write-back");
    grid_write(grid, below + PHYSICAL_ROW, 0, "physical");
}

static void write_page(struct table *table, size_t row, size_t column, const char *before,
                       uint32_t page)
{
    char label[INPUT_LABEL_SIZE];
    grid_write(&table->grid, row, column, "%s%s", before,
               input_page_label(table->string->input, page, label));
}

static void write_state(struct table *table, size_t row, size_t column, size_t word, uint32_t value)
{
    grid_write(&table->grid, row, column, " ");
    if (word == 0 && table->policy->first_state_is_bits) {
        for (uint32_t bit = table->result->policy->choice.parameter[0]; bit-- > 0;)
            grid_write(&table->grid, row, column, "%u", bit < 32 ? value >> bit & 1 : 0);
    } else if (table->policy->needs_future && value == NEVER_AGAIN) {
        grid_write(&table->grid, row, column, "never");
    } else {
        grid_write(&table->grid, row, column, "%u", value);
    }
}

static void write_resident(struct table *table, size_t column, const struct resident *resident)
{
    size_t row = frame_row(table, resident->row);
    uint32_t bits = resident->bits & table->bits;

    write_page(table, row, column, bits & REPLAY_HAND ? ">" : " ", resident->page);
    grid_write(&table->grid, row, column, "%s%s", bits & REPLAY_ACCESSED ? "*" : "",
               bits & REPLAY_DIRTY ? "+" : "");
    for (size_t word = 0; word < table->state_words; word++)
        write_state(table, row + 1 + word, column, word, resident->state[word]);
}

static void write_outcome(struct table *table, size_t column, const struct step *step)
{
    size_t below = frame_row(table, table->result->rows);
    for (size_t i = step->residents.first; i < step->residents.end; i++)
        write_resident(table, column, &table->result->residents.at[i]);
    if (step->kind == RECORD_FAULT)
        grid_write(&table->grid, below + FAULT_ROW, column, step->is_uncounted ? " (f)" : " F");

    size_t victims = 0, writes = 0;
    for (size_t i = step->departures.first; i < step->departures.end; i++) {
        const struct departure *departure = &table->result->departures.at[i];
        if (departure->evicted)
            write_page(table, below + VICTIM_ROW, column, victims++ ? "," : " ", departure->page);
        if (departure->written)
            write_page(table, below + WRITTEN_ROW, column, writes++ ? "," : " ", departure->page);
    }
}

static void write_translation(struct table *table, size_t column, struct translation it)
{
    const char *format = input_is_hexadecimal(table->string->input) ? " 0x%" PRIx64 : " %" PRIu64;
    size_t below = frame_row(table, table->result->rows);
    grid_write(&table->grid, ADDRESS_ROW, column, format, it.address);
    grid_write(&table->grid, OFFSET_ROW, column, format, it.offset);
    grid_write(&table->grid, below + PHYSICAL_ROW, column, format, it.physical);
}

/* The ticks are those that the policy had, which need not be those of the string. */
static void write_steps(struct table *table, size_t column)
{
    const uint32_t *item = table->string->items.at;
    uint32_t reference = 0;
    for (size_t i = 0; i < table->result->steps.count; i++, column++) {
        const struct step *step = &table->result->steps.at[i];
        write_outcome(table, column, step);
        if (step->kind == RECORD_TICK) {
            grid_write(&table->grid, PAGE_ROW, column, " |");
            continue;
        }
        while (*item & REPLAY_TICK)
            item++;
        write_page(table, PAGE_ROW, column, " ", step->page);
        grid_write(&table->grid, PAGE_ROW, column, "%s", *item++ & REPLAY_WRITE ? "w" : "");
        if (input_page_size(table->string->input))
            write_translation(table, column, translate(table->string, reference++, step));
    }
}

static void write_legend(const struct table *table, char *text, size_t size)
{
    bool ticks = table->result->steps.count > table->result->total[TOTAL_REFERENCES];
    snprintf(text, size, "%s%s%s%s%s", table->bits & REPLAY_HAND ? "   > hand" : "",
             table->bits & REPLAY_ACCESSED ? "   * accessed" : "",
             table->bits & REPLAY_DIRTY ? "   + dirty" : "", ticks ? "   | tick" : "",
             table->result->uncounted ? "   (f) fills a free frame" : "");
}

void report_table(const struct report *report, const struct result *result)
{
    size_t has_start = report->string->start.table != NULL;
    struct table table = {result, result->policy->choice.policy, report->string,
                          .bits = bits_worth_showing(result)};
    while (report->options->state && table.state_words < FRAME_STATE_WORDS &&
           table.policy->frame_state[table.state_words])
        table.state_words++;
    table.grid =
        grid_new(frame_row(&table, result->rows) + ROWS_BELOW, 1 + has_start + result->steps.count);

    write_headings(&table);
    if (has_start) {
        grid_write(&table.grid, PAGE_ROW, 1, " start");
        write_outcome(&table, 1, &result->start);
    }
    write_steps(&table, 1 + has_start);

    char text[100];
    write_legend(&table, text, sizeof text);
    const char *legend = text + strspn(text, " ");
    if (report->options->json) {
        json_open("table", '{');
        json_text("title", report_title(report, result).text);
        grid_print_json(&table.grid, "rows");
        json_text("legend", legend);
        json_close('}');
    } else {
        grid_print(&table.grid, report->options->width);
        printf("%s%s", legend, *legend ? "\n\n" : "");
    }
}
