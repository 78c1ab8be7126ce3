/*
 * Feeds the input parser damaged files. Besides what the sanitizers catch, it checks that a refusal
 * is one line of text, that indexes are dense, and that what was read can be written as a plain
 * list and read back the same.
 *
 *     input-fuzz SEED ROUNDS SCRATCH-FILE
 *
 * After a failure the scratch file holds the input that caused it.
 */
#include "../../tools/sim/input/state.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define FILE_ROOM    ((size_t)4 * INPUT_MAX_LINE)

static const char *const samples[] = {
    "7 0 1 2w 0 3 | 0 4\n2 3 0 3 2 1 2\n",
    "Exercise 3\r\nReference string: [7, 0, 1, 2].\r\n",
    "5\n1000\n*\n18446744073709551615\n\n# end\n",
    "c a dw b e\n",
    "time,page,op\n0,7,R\n1,0,W\n2,7,R\n",
    "0x804a010 0x804b000w\n",
    "0804a010 R\nbffff6c8 W\nffffffffffffffff R\n",
    "l 0x0804a010 2\ns 0xbffff6c8 0\n",
    "0x8048100: W 0x7ffc00001008\n0x8048104: R 0x804a010\n#eof\n",
    "==77== Lackey\nI  08048ffe,5\n M 1ffefff8a8,8\n==77== \n",
    "2 401a00\n0 7ff010\n1 7ff018\n",
    "1 7000 R\n2 7000 W\n1 13000 R\n",
    "| pid | Page id | op | note |\n|---|---|---|---|\n| 1 | 4.0 | W | \"a|b\" |\n| 2 | 7 | | |\n",
    "Virtual page  Frame  Time loaded Last used  R  M\n6 0 41 97 1 0\n4 1 58 90 0 1\n",
    "page & loaded & R \\\\ \\hline\n6 & 41 & 1 \\\\\n",
    "A R, B W, A R\n",
    "(1, 6), (2, 6)\n",
    "P4 P7w 1:4\n",
    "Addresses: 3A10H, 1F00H\n",
    "70120w304\n",
    "KLMKNLKM\n",
    "101 011\n",
    "3\n10\n5 1 2 5 0 1 5 2 0 1\n",
};

// clang-format off
static const char *const fragments[] = {
    " ", "\n", "\r", "\t", ",", ";", ":", "=", ".", "...", "-", "->", "#", "*", "|", "'", "\"", "(",
    ")", "[", "]", "w", "R", "a", "0", "0x", "1,024", " 024", "99999999999999999999", "page", "Title",
    "\xC2\xA0", "\xA0", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", "\xEF\xBC\x8C", "\xE2\x80\xA6",
    "\xE9\xA1\xB5", "\xF0\x9F\x98\x80", "\xE2\x80", "\x1B", "&", "P", "H", ".0",
};

static const char *const formats[] = {
    "list", "table", "addresses", "hex", "rw", "ls", "pin", "lackey", "dinero", "symbols", "bits",
};

static const char *const columns[] = {
    "process,page", "page=2", "op,address,skip", "page=page,write=op", "hex,size", "skip",
};
// clang-format on

static uint64_t random_state;
static char file[FILE_ROOM];
static size_t file_size;

/* A number below `limit`, from Knuth's 64-bit linear congruential generator. */
static size_t below(size_t limit)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(random_state >> 33) % limit;
}

static void require(bool holds, const char *rule)
{
    if (holds)
        return;
    fprintf(stderr, "input-fuzz: broken rule: %s\n", rule);
    abort();
}

static void insert(size_t at, const char *bytes, size_t size, size_t times)
{
    if (file_size + size * times > FILE_ROOM)
        return;
    memmove(file + at + size * times, file + at, file_size - at);
    for (size_t copy = 0; copy < times; copy++)
        memcpy(file + at + size * copy, bytes, size);
    file_size += size * times;
}

static void damage(void)
{
    size_t at = below(file_size + 1);
    size_t kind = below(100);
    const char *text =
        kind < 88 ? fragments[below(COUNT(fragments))] : samples[below(COUNT(samples))];
    if (kind < 15 && at < file_size) {
        file[at] = (char)below(256);
    } else if (kind < 30) {
        size_t size = below(file_size - at + 1) % 8;
        memmove(file + at, file + at + size, file_size - at - size);
        file_size -= size;
    } else if (kind == 30 || kind == 99) {
        /* Pushes what follows to the edge of the parser's window. */
        insert(at, text, strlen(text), (INPUT_MAX_LINE - 48 + below(64)) / strlen(text));
    } else {
        insert(at, text, strlen(text), 1);
    }
}

static void write_damaged_file(const char *path)
{
    const char *sample = samples[below(COUNT(samples))];
    file_size = 0;
    insert(0, sample, strlen(sample), 1);
    for (size_t changes = below(6); changes > 0; changes--)
        damage();

    FILE *stream = fopen(path, "wb");
    require(stream != NULL, "the scratch file can be written");
    bool is_utf16 = below(10) == 0;
    for (size_t index = 0; index < file_size; index++) {
        fputc(file[index], stream);
        if (is_utf16)
            fputc(0, stream);
    }
    fclose(stream);
}

/* Reads to the end and closes. Returns the references as a list, to free, or NULL if refused. */
static char *read_as_list(struct input *input)
{
    char *list = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&list, &size);
    const struct input_item *items;
    uint32_t pages = 0;
    for (size_t count; (count = input_read(input, &items)) > 0;) {
        for (const struct input_item *item = items; item < items + count; item++) {
            if (item->kind == INPUT_TICK) {
                fputs("| ", stream);
                continue;
            }
            require(item->page <= pages, "indexes come in order of first appearance");
            pages += item->page == pages;
            char label[INPUT_LABEL_SIZE];
            fputs(input_page_label(input, item->page, label), stream);
            fputs(item->kind == INPUT_WRITE ? "w " : " ", stream);
        }
    }
    fclose(stream);

    const char *error = input_error(input);
    if (error) {
        require(!strpbrk(error, "\n\r\033"), "an error is one line, safe for a terminal");
        free(list);
        list = NULL;
    } else {
        require(pages > 0, "an input without references is refused");
        require(pages == input_page_count(input), "every page that is counted was referenced");
    }
    input_close(input);
    return list;
}

/* Returns whether the parser accepted the file. */
static bool try_file(const char *path)
{
    struct input_options options = {
        .format = below(4) == 0 ? formats[below(COUNT(formats))] : NULL,
        .columns = below(8) == 0 ? columns[below(COUNT(columns))] : NULL,
        .skip = below(20) == 0 ? (uint32_t)below(4) : 0,
        .page_size = below(4) == 0 ? 1 + below(5000) : 0,
        .max_references = below(20) == 0 ? (uint32_t)below(20) : 0,
        .max_pages = below(20) == 0 ? (uint32_t)below(8) : 0,
    };
    char *list = read_as_list(input_open_file(path, &options));
    static struct state_table table;
    table.count = 0;
    if (!state_read(&table, path, below(4) == 0 ? "page,loaded,accessed" : NULL))
        require(!strpbrk(table.message, "\n\r\033"), "so is an error in a table of pages");
    if (!list)
        return false;
    /* A table's name for a process, or a name of more than a few letters, suits no list. */
    if (strchr(list, ':') || strspn(list, "| ") + strlen("page:") < strcspn(list, "0123456789")) {
        free(list);
        return true;
    }

    struct input_options as_list = {.format = "list"};
    char *again = read_as_list(input_open_words(1, &list, &as_list));
    require(again && strcmp(list, again) == 0, "what was read reads back the same");
    free(again);
    free(list);
    return true;
}

int main(int count, char **arguments)
{
    require(count == 4, "usage: input-fuzz SEED ROUNDS SCRATCH-FILE");
    random_state = strtoull(arguments[1], NULL, 10);
    uint64_t rounds = strtoull(arguments[2], NULL, 10);
    uint64_t accepted = 0;
    for (uint64_t round = 0; round < rounds; round++) {
        write_damaged_file(arguments[3]);
        accepted += try_file(arguments[3]);
    }
    printf("%" PRIu64 " accepted, %" PRIu64 " refused\n", accepted, rounds - accepted);
    return 0;
}
