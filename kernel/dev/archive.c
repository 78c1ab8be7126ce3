#include "dev/archive.h"

#include "dev/multiboot.h"
#include "lib/string.h"

struct cursor {
    unsigned modules_left;
    uint32_t offset;
};

/* Goes through the last module first, so that its files hide those of the others. */
static bool next_file(struct cursor *cursor, struct file_contents *file)
{
    for (; cursor->modules_left > 0; cursor->modules_left--, cursor->offset = 0) {
        const struct region *module = &boot.modules[cursor->modules_left - 1];

        if (cpio_next(module->start, module->end - module->start, &cursor->offset, file))
            return true;
    }
    return false;
}

bool archive_find(const char *path, struct file_contents *file)
{
    struct cursor cursor = {boot.module_count, 0};

    while (*path == '/' || string_after(path, "./"))
        path++;
    while (next_file(&cursor, file))
        if (strcmp(file->name, path) == 0)
            return true;
    return false;
}

bool archive_list(uint32_t index, struct file_contents *file)
{
    struct cursor cursor = {boot.module_count, 0};
    struct file_contents visible;

    while (next_file(&cursor, file)) {
        bool hidden = string_after(file->name, ".faultline/") ||
                      !archive_find(file->name, &visible) || visible.data != file->data;

        if (!hidden && index-- == 0)
            return true;
    }
    return false;
}
