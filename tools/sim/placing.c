#include "placing.h"

#include <stdlib.h>

/* Columns count from 1. */
struct places {
    size_t *row_of;   /* by page: its row in the column `seen_in` */
    size_t *seen_in;  /* by page: the last column in which it was resident */
    size_t *taken_in; /* by row: the last column in which it held a page */
};

static void place_step(struct result *result, struct step *step, size_t column,
                       const struct places *places)
{
    for (size_t i = step->residents.first; i < step->residents.end; i++) {
        uint32_t page = result->residents.at[i].page;
        if (places->seen_in[page] == column - 1)
            places->seen_in[page] = places->taken_in[places->row_of[page]] = column;
    }
    for (size_t i = step->residents.first; i < step->residents.end; i++) {
        struct resident *resident = &result->residents.at[i];
        size_t *row = &places->row_of[resident->page];
        if (places->seen_in[resident->page] != column) {
            for (*row = 0; places->taken_in[*row] == column;)
                ++*row;
            places->seen_in[resident->page] = places->taken_in[*row] = column;
        }
        resident->row = *row;
        result->rows = *row < result->rows ? result->rows : *row + 1;
    }
    step->row = places->row_of[step->page];
}

void place_pages(struct result *result, const struct references *string)
{
    uint32_t pages = references_pages(string);
    struct places places = {allocate(pages, sizeof(size_t)), allocate(pages, sizeof(size_t)),
                            allocate(pages, sizeof(size_t))};
    for (size_t row = 0; row < string->start.count; row++) {
        places.row_of[string->start.pages[row]] = row;
        places.seen_in[string->start.pages[row]] = 1;
    }
    place_step(result, &result->start, 2, &places);
    for (size_t i = 0; i < result->steps.count; i++)
        place_step(result, &result->steps.at[i], 3 + i, &places);
    for (size_t i = result->open.residents.first; i < result->open.residents.end; i++)
        result->residents.at[i].row = places.row_of[result->residents.at[i].page];

    free(places.row_of);
    free(places.seen_in);
    free(places.taken_in);
}

struct translation translate(const struct references *string, uint32_t reference,
                             const struct step *step)
{
    uint64_t size = input_page_size(string->input);
    uint64_t offset = input_offset(string->input, reference);
    return (struct translation){input_page_address(string->input, step->page) + offset, offset,
                                start_frame_number(&string->start, step->row) * size + offset};
}
