/* Reading a cpio archive in the "newc" format. */
#include "dev/archive.h"
#include "lib/string.h"

/* Every number is eight hexadecimal digits. The name follows, then the data, each padded to 4. */
struct header {
    char magic[6];
    char inode[8], mode[8], user[8], group[8], links[8], time[8], file_size[8];
    char devices[4][8], name_size[8], checksum[8];
};

enum { MODE_TYPE = 0170000, MODE_REGULAR = 0100000 };

/* Text that is no number gives some number; the caller checks what it needs to. */
static uint32_t read_number(const char digits[8])
{
    uint32_t number = 0;

    for (int i = 0; i < 8; i++)
        number = number << 4 | ((digits[i] <= '9' ? digits[i] : digits[i] + 9) & 0xf);
    return number;
}

static uint64_t pad(uint64_t offset)
{
    return (offset + 3) & ~3ull;
}

bool cpio_next(const char *archive, uint32_t size, uint32_t *offset, struct file_contents *file)
{
    while ((uint64_t)*offset + sizeof(struct header) <= size) {
        const struct header *header = (const struct header *)(archive + *offset);
        uint64_t name = *offset + sizeof(struct header);
        uint64_t name_end = name + read_number(header->name_size);
        uint64_t data = pad(name_end);
        uint64_t end = data + read_number(header->file_size);

        if (!string_after(header->magic, "070701") || end > size || name_end == name ||
            archive[name_end - 1] != '\0')
            return false;

        *file = (struct file_contents){archive + name, archive + data, (uint32_t)(end - data)};
        *offset = (uint32_t)(pad(end) < size ? pad(end) : size);
        if ((read_number(header->mode) & MODE_TYPE) == MODE_REGULAR)
            return true;
    }
    return false;
}
