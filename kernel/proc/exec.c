#include "proc/exec.h"

#include "lib/string.h"
#include "proc/process.h"

/* A segment is a stretch of the file, then zeros. */
static int map_segment(const struct elf_header *segment, vaddr_t base, struct file_contents file)
{
    vaddr_t address = base + segment->address, start = page_round_down(address);
    vaddr_t file_end = segment->file_size > 0 ? page_round_up(address + segment->file_size) : start;
    vaddr_t end = page_round_up(address + segment->memory_size);
    uint32_t rights = (segment->flags & ELF_READ ? PROT_READ : 0) |
                      (segment->flags & ELF_WRITE ? PROT_WRITE : 0) |
                      (segment->flags & ELF_EXECUTE ? PROT_EXEC : 0);

    /* The zeros may begin in the middle of a page: there, the file has to seem to end. */
    if (segment->memory_size > segment->file_size)
        file = (struct file_contents){file.name, file.data, segment->offset + segment->file_size};

    struct area contents = {start, file_end, rights, AREA_FILE, file, segment->offset / PAGE_SIZE};
    struct area zeros = {file_end, end, rights, AREA_ANONYMOUS};
    int error = start < file_end ? space_map(current_process()->space, &contents) : 0;
    return !error && file_end < end ? space_map(current_process()->space, &zeros) : error;
}

/* From here on nothing can fail. */
static void commit(struct file_contents file, const struct elf_program *program, vaddr_t stack)
{
    struct process *self = current_process();

    TRACE(space_left, self, self->old_space);
    for (uint32_t descriptor = 0; descriptor < DESCRIPTOR_LIMIT; descriptor++)
        if (self->close_on_exec[descriptor])
            descriptor_set(descriptor, NULL, false);
    self->program = file;
    strlcpy(self->name, file.name, sizeof(self->name));
    self->heap_start = self->heap_end = page_round_up(program->end);
    context_reset_floating_point();
    trap_frame_init(self->thread.context.user, program->entry, stack);
}

static int load(struct file_contents file, const struct arguments *arguments)
{
    struct process *self = current_process();
    struct elf_program program;
    vaddr_t stack;

    if (!file.data || elf_read(file.data, file.size, &program))
        return -ENOEXEC;

    struct space *new = space_create(current_thread), *old = self->space;
    if (!new)
        return -ENOMEM;
    self->old_space = old;
    process_switch_space(new);

    int error = 0;
    for (uint32_t i = 0; i < program.header_count && !error; i++)
        if (program.headers[i].type == ELF_LOAD && program.headers[i].memory_size > 0)
            error = map_segment(&program.headers[i], program.base, file);
    if (!error)
        error = arguments_push(arguments, &program, &stack);

    if (error)
        process_switch_space(old);
    else
        commit(file, &program, stack);
    self->old_space = NULL;
    process_release_space(error ? new : old);
    return error;
}

int process_exec(const char *path, const struct arguments *arguments)
{
    /* An exec holds two spaces while it sleeps, and there are only so many to spare. */
    static uint32_t spare_spaces = SPACE_LIMIT - PROCESS_LIMIT;
    static struct list waiting = LIST_INIT(waiting);
    struct file *file;
    int error = file_open(path, O_RDONLY, &file);

    if (error)
        return error;
    while (spare_spaces == 0) /* NOLINT(bugprone-infinite-loop): another thread changes it */
        thread_sleep(&waiting);
    spare_spaces--;
    error = load(file->contents, arguments);
    spare_spaces++;
    thread_wake_all(&waiting);
    file_release(file);
    if (!error)
        TRACE(exec, current_process());
    return error;
}
