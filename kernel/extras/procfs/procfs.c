/* The files of /proc. Each is made up when it is read. */
#include "procfs/reports.h"

static const struct report {
    const char *name;
    bool is_of_process;
    void (*write)(const struct process *process); /* NULL for the one that is not text */
} reports[] = {
    {"maps", true, report_maps},        {"statm", true, report_statm},
    {"status", true, report_status},    {"pagemap", true, NULL},
    {"meminfo", false, report_meminfo}, {"vmstat", false, report_vmstat},
};

/* An open file keeps one page of its text, so that a short text does not change between reads. */
struct window {
    const struct report *report;
    int pid;
    uint32_t start, length; /* of the part that is here, and of the whole text */
    char text[PAGE_SIZE - 16];
};

static struct window *being_filled;

void say(const char *pattern, ...)
{
    char part[PATH_LIMIT + 32];

    FORMAT_ARGUMENTS(part, pattern);
    for (const char *next = part; *next; next++, being_filled->length++)
        if (being_filled->length - being_filled->start < sizeof(being_filled->text))
            being_filled->text[being_filled->length - being_filled->start] = *next;
}

static int read_pagemap(struct file *file, int pid, vaddr_t buffer, uint32_t size)
{
    uint32_t done = 0;
    uint64_t entry;

    if (file->position % sizeof(entry) || size % sizeof(entry))
        return -EINVAL;
    for (; done < size && file->position / sizeof(entry) < USER_END / PAGE_SIZE;
         done += sizeof(entry)) {
        if (!process_named(pid) || !process_named(pid)->space) /* each write may sleep */
            break;
        entry =
            describe_page(process_named(pid)->space, file->position / sizeof(entry) * PAGE_SIZE);
        if (user_write(buffer + done, &entry, sizeof(entry)) < 0)
            return done > 0 ? (int)done : -EFAULT;
        file->position += sizeof(entry);
    }
    return (int)done;
}

static int read_report(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct window *window = (struct window *)file->contents.data;

    if (!window->report->write)
        return read_pagemap(file, window->pid, buffer, size);
    if (file->position == 0 || window->length == 0 ||
        file->position - window->start >= sizeof(window->text)) {
        if (!process_named(window->pid))
            return -ESRCH;
        window->start = file->position;
        window->length = 0;
        being_filled = window;
        window->report->write(process_named(window->pid));
    }

    uint32_t place = file->position - window->start;
    uint32_t end = min(window->length - min(window->length, window->start), sizeof(window->text));
    int result = user_give(buffer, size, window->text, &place, end);
    file->position += result > 0 ? result : 0;
    return result;
}

static void close_report(struct file *file)
{
    kernel_page_free((void *)file->contents.data);
}

/* Takes "NAME", "self/NAME" or "PID/NAME". Leaves `pid` at 0, which is the reader, for the first.
 */
static const struct report *find_report(const char *path, int *pid)
{
    const char *name = strchr(path, '/') ? strchr(path, '/') + 1 : path;

    *pid = string_after(path, "self/") ? current_thread->id : 0;
    processes_for_each (process) {
        char folder[16];

        snprintf(folder, sizeof(folder), "%d/", process->thread.id);
        *pid = string_after(path, folder) ? process->thread.id : *pid;
    }
    for (const struct report *report = reports; report < reports + ARRAY_SIZE(reports); report++)
        if (strcmp(name, report->name) == 0 && (report->is_of_process ? *pid != 0 : name == path))
            return report;
    return NULL;
}

static int (*open_other)(const char *path, uint32_t flags, struct file **file);

static int open_report(const char *path, uint32_t flags, struct file **file)
{
    static const struct file_operations operations = {FILE_DISK, read_report, NULL, close_report};
    int pid = 0;
    const struct report *report =
        string_after(path, "/proc/") ? find_report(string_after(path, "/proc/"), &pid) : NULL;

    if (!report)
        return open_other(path, flags, file);
    if (flags & (O_ACCMODE | O_DIRECTORY))
        return flags & O_DIRECTORY ? -ENOTDIR : -EACCES;

    struct window *window = kernel_page_get();
    *file = window ? file_create(&operations, O_RDONLY) : NULL;
    if (!*file) {
        kernel_page_free(window);
        return -ENOMEM;
    }
    window->report = report;
    window->pid = pid;
    window->start = window->length = 0;
    (*file)->contents.data = (const char *)window;
    return 0;
}

ON(configure)
{
    open_other = file_open;
    file_open = open_report;
}
