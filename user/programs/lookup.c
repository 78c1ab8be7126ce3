/* Looks words up in a file, in one of three ways. All go through the page cache. */
#include <files.h>
#include <must.h>
#include <random.h>
#include <stdio.h>

enum way { READ_EACH_WORD, READ_WHOLE_FILE, MAP };
enum { PAGE_WORDS = PAGE_SIZE / sizeof(uint32_t) };

static uint32_t way = MAP, pages = 64, lookups = 20000;

/* Each word holds its own index. */
static int make_file(void)
{
    static uint32_t words[PAGE_WORDS];
    int file = must(open_temporary(), "cannot make a file");

    for (uint32_t page = 0; page < pages; page++) {
        for (uint32_t i = 0; i < PAGE_WORDS; i++)
            words[i] = page * PAGE_WORDS + i;
        must(write_all(file, words, sizeof words), "cannot write the file");
    }
    must(fsync(file), "fsync");
    return file;
}

static void look_up(int file)
{
    struct random random = {1};
    uint32_t *words = NULL;

    if (way == READ_WHOLE_FILE) {
        words = map_pages(pages); /* a second copy, beside the cache's */
        must(pread(file, words, pages * PAGE_SIZE, 0), "pread");
    } else if (way == MAP) {
        words = mmap(NULL, pages * PAGE_SIZE, PROT_READ, MAP_SHARED, file, 0);
        must(words == MAP_FAILED ? -1 : 0, "mmap");
    }

    for (uint32_t i = 0; i < lookups; i++) {
        uint32_t index = random_below(&random, pages * PAGE_WORDS), word = 0;

        if (words)
            word = words[index];
        else
            must(pread(file, &word, sizeof word, index * sizeof word), "pread");
        if (word != index)
            die("word %u of the file is %u", index, word);
    }
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"WAY", "0 reads each word, 1 reads the whole file first, 2 maps it", &way, 0, MAP},
        {"PAGES", "pages of the file", &pages, 1, 1 << 16},
        {"LOOKUPS", "words to look up", &lookups, 0, UINT32_MAX},
    };

    parse_parameters(argc, argv, "Looks words up in a file, with read or with mmap.", parameters,
                     ARRAY_LENGTH(parameters));

    int file = make_file();
    uint64_t start = now_ns();
    look_up(file);
    printf("lookup: lookups=%u lookup_us=%llu\n", lookups, (now_ns() - start) / 1000);
    return 0;
}
