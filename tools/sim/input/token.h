/* Splits a line of a list into its entries, and says what each one is. */
#ifndef SIM_INPUT_TOKEN_H
#define SIM_INPUT_TOKEN_H

#include "span.h"

#define LONGEST_PREFIX 16

enum token_kind {
    TOKEN_DECIMAL, /* 7  7w  7R  7.0  P7  W7  2:7 */
    TOKEN_HEX,     /* 0x1f  0x1fw  1FH */
    TOKEN_LETTER,  /* c  cw */
    TOKEN_TICK,    /* | */
    TOKEN_OPEN,    /* ( [ { < */
    TOKEN_CLOSE,   /* ) ] } > */
    TOKEN_WORD,    /* Exercise  HW3  gcc.trace */
    TOKEN_OTHER,   /* 1.5  -1  1-5  7ffe3ff8  ... */
};

struct token {
    enum token_kind kind;
    struct span text;
    uint64_t number; /* for a letter, its place in the alphabet */
    bool is_write;
    bool has_point; /* 7.0, as a spreadsheet writes it */
    bool is_named;  /* something stands before the number, so it could be a title's word */
    struct span
        prefix; /* that, unless it is R or W: the P of P7, or the 2: of page 7 of process 2 */
};

static inline bool token_is_page(const struct token *token)
{
    return token->kind == TOKEN_DECIMAL || token->kind == TOKEN_HEX || token->kind == TOKEN_LETTER;
}

/* Removes the next token from `line`. Returns false if there is none. */
bool token_take(struct span *line, struct token *token);

/* Reads the token again, as a hex number that needs no 0x. Leaves it alone if it is not one. */
void token_read_as_hex(struct token *token);

/* Why the token is not a page, worded to follow it in a sentence. */
const char *token_complaint(const struct token *token);

/* The tokens of a line, counted. Detection judges lines by this. */
struct census {
    size_t entries; /* all but ticks and brackets */
    size_t numbers, letters, words;
    size_t names;                   /* such as P7; they count as words too */
    size_t longest_run;             /* of pages with nothing else between them */
    size_t leading_run, ending_run; /* such runs at the two ends of the line */
    bool ends_with_tick;
    struct token first; /* the first entry, if there is one */
};

struct census token_census(struct span line);

#endif
