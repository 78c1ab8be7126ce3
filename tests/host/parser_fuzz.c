/*
 * Feeds damaged input to the kernel's parsers, built for the host under sanitizers.
 *
 *     parser-fuzz elf|cpio|options SAMPLE SEED ROUNDS
 *
 * Each input lies in a block of exactly its size, so that reading one byte too far is caught. What
 * a parser accepts must also keep the promises of its header.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dev/archive.h"
#include "lib/option.h"
#include "proc/exec.h"

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define SAMPLE_LIMIT  (1 << 20)
#define HEADER_BYTES  400

static uint32_t below(uint32_t limit)
{
    return (uint32_t)random() % limit;
}

/* Each of these returns whether the parser accepted the input. */

static bool check_elf(char *data, uint32_t size)
{
    struct elf_program program;

    if (elf_read(data, size, &program))
        return false;
    assert((const char *)(program.headers + program.header_count) <= data + size);
    for (uint32_t i = 0; i < program.header_count; i++) {
        const struct elf_header *segment = &program.headers[i];
        uint64_t address = (uint64_t)program.base + segment->address;

        if (segment->type != ELF_LOAD || segment->memory_size == 0)
            continue;
        assert(address >= USER_START && address + segment->memory_size <= program.end);
        assert(program.end <= USER_END);
        assert(segment->file_size <= segment->memory_size);
        if (segment->file_size > 0) {
            assert((uint64_t)segment->offset + segment->file_size <= size);
            assert(segment->offset % PAGE_SIZE == segment->address % PAGE_SIZE);
        }
    }
    return true;
}

static bool check_cpio(char *data, uint32_t size)
{
    struct file_contents file;
    uint32_t offset = 0, previous = 0;

    while (cpio_next(data, size, &offset, &file)) {
        assert(offset > previous && offset <= size);
        assert(file.name >= data && file.name + strlen(file.name) < file.data);
        assert(file.data + file.size <= data + size);
        previous = offset;
    }
    return previous > 0;
}

static bool check_options(char *data, uint32_t size)
{
    static const char *const choices[] = {"none", "pff", NULL};
    const char *text = "", *bad_word = NULL;
    uint32_t small = 8, large = 0, choice = 0;
    const struct option *const options[] = {
        &(struct option){.key = "policy", .text = &text},
        &(struct option){.key = "frames", .number = &small, .minimum = 8, .maximum = 1000},
        &(struct option){.key = "disk", .number = &large, .maximum = UINT32_MAX},
        &(struct option){.key = "control", .number = &choice, .choices = choices},
    };

    data[size - 1] = '\0';

    const char *complaint = options_parse(data, options, LENGTH(options), &bad_word);
    assert(small >= 8 && small <= 1000 && choice < 2 && !strchr(text, ' '));
    assert(!complaint || (bad_word >= data && bad_word + strlen(bad_word) < data + size));
    return !complaint;
}

/* Overwrites a few bytes, most often among the headers, with something likely to matter. */
static void damage(char *data, uint32_t size)
{
    static const char *const texts[] = {" ", "=", "9", "00000000", "FFFFFFFF", "4294967296"};
    const uint32_t edges[] = {0, 1, size, size + 1, PAGE_SIZE, USER_END, -PAGE_SIZE, UINT32_MAX};
    uint32_t place = below(size > HEADER_BYTES && below(4) ? HEADER_BYTES : size);
    uint32_t word = below(2) ? edges[below(LENGTH(edges))] : (uint32_t)random();
    const char *bytes = (const char *)&word;
    size_t length = 1;

    if (below(3) == 0) {
        bytes = texts[below(LENGTH(texts))];
        length = strlen(bytes);
    } else if (below(2)) {
        place -= place % sizeof word;
        length = sizeof word;
    }
    memcpy(data + place, bytes, length < size - place ? length : size - place);
}

int main(int argc, char **argv)
{
    static char sample[SAMPLE_LIMIT];
    FILE *file = argc == 5 ? fopen(argv[2], "rb") : NULL;

    if (!file) {
        fprintf(stderr, "usage: parser-fuzz elf|cpio|options SAMPLE SEED ROUNDS\n");
        return 2;
    }
    uint32_t sample_size = fread(sample, 1, sizeof sample, file);
    fclose(file);
    assert(sample_size > 0);

    bool (*check)(char *, uint32_t) = strcmp(argv[1], "elf") == 0    ? check_elf
                                      : strcmp(argv[1], "cpio") == 0 ? check_cpio
                                                                     : check_options;
    unsigned long rounds = strtoul(argv[4], NULL, 10), accepted = 0;
    srandom(strtoul(argv[3], NULL, 10));

    for (unsigned long round = 0; round < rounds; round++) {
        uint32_t size =
            below(4) ? sample_size : 1 + below(below(2) ? sample_size : 64) % sample_size;
        char *data = memcpy(malloc(size), sample, size);

        for (uint32_t count = below(5); count > 0; count--)
            damage(data, size);
        accepted += check(data, size);
        free(data);
    }
    printf("%lu accepted, %lu rejected\n", accepted, rounds - accepted);
    return 0;
}
