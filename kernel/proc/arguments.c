#include "proc/exec.h"
#include "proc/process.h"

int arguments_append(struct arguments *arguments, char byte)
{
    if (arguments->size == ARGUMENT_PAGES * PAGE_SIZE)
        return -E2BIG;

    char **page = &arguments->pages[arguments->size / PAGE_SIZE];
    if (!*page && !(*page = kernel_page_get()))
        return -ENOMEM;
    (*page)[arguments->size++ % PAGE_SIZE] = byte;
    arguments->string_count += byte == '\0';
    return 0;
}

static int append_list(struct arguments *arguments, vaddr_t list)
{
    for (vaddr_t string; list; list += sizeof(string)) {
        if (user_read(&string, list, sizeof(string)) < 0)
            return -EFAULT;
        if (!string)
            break;
        for (char byte = 1; byte != '\0'; string++) {
            int error = user_read(&byte, string, 1) ? -EFAULT : arguments_append(arguments, byte);

            if (error)
                return error;
        }
    }
    return 0;
}

int arguments_read(struct arguments *arguments, vaddr_t argv, vaddr_t envp)
{
    int error = append_list(arguments, argv);

    if (!error && arguments->string_count == 0)
        error = arguments_append(arguments, '\0'); /* as Linux does: programs count on an argv[0] */
    arguments->argument_count = arguments->string_count;
    return error ? error : append_list(arguments, envp);
}

void arguments_free(struct arguments *arguments)
{
    for (unsigned i = 0; i < ARGUMENT_PAGES && arguments->pages[i]; i++)
        kernel_page_free(arguments->pages[i]);
}

/* Faults the pages in first, so that a lack of memory fails the exec instead of killing anyone. */
static bool put(vaddr_t address, const void *bytes, uint32_t size)
{
    struct space *space = current_process()->space;

    return fault_ahead(space, address, ACCESS_WRITE) == FAULT_RESOLVED &&
           fault_ahead(space, address + size - 1, ACCESS_WRITE) == FAULT_RESOLVED &&
           user_write(address, bytes, size) == 0;
}

/* The stack starts as zeros, so the NULL after each list is only a gap. */
static bool put_pointers(const struct arguments *arguments, vaddr_t list, vaddr_t strings)
{
    for (uint32_t i = 0, offset = 0; i < arguments->string_count; i++, offset++) {
        vaddr_t string = strings + offset;

        if (!put(list + (i + (i >= arguments->argument_count)) * 4, &string, 4))
            return false;
        while (arguments->pages[offset / PAGE_SIZE][offset % PAGE_SIZE] != '\0')
            offset++;
    }
    return true;
}

/* From the stack pointer up: argc, argv[], NULL, envp[], NULL, `auxiliary`, "random", strings. */
int arguments_push(const struct arguments *arguments, const struct elf_program *program,
                   vaddr_t *stack_pointer)
{
    enum { AT_NULL = 0, AT_PHDR = 3, AT_PHENT, AT_PHNUM, AT_PAGESZ, AT_ENTRY = 9, AT_RANDOM = 25 };
    static const char not_random[] = "faultline-guard"; /* for glibc; fixed, so that runs repeat */
    vaddr_t strings = STACK_TOP - 4 - arguments->size, random = strings - sizeof(not_random);
    const uint32_t auxiliary[][2] = {{AT_PHDR, program->headers_address},
                                     {AT_PHENT, 32},
                                     {AT_PHNUM, program->header_count},
                                     {AT_PAGESZ, PAGE_SIZE},
                                     {AT_ENTRY, program->entry},
                                     {AT_RANDOM, random},
                                     {AT_NULL, 0}};
    uint32_t list_bytes = (arguments->string_count + 3) * 4;
    vaddr_t bottom = *stack_pointer = (random - sizeof(auxiliary) - list_bytes) & ~15u;
    struct area stack = {page_round_down(bottom), STACK_TOP, PROT_READ | PROT_WRITE, AREA_STACK};

    bool is_whole = space_map(current_process()->space, &stack) == 0 &&
                    put(bottom, &arguments->argument_count, 4) &&
                    put_pointers(arguments, bottom + 4, strings) &&
                    put(bottom + list_bytes, auxiliary, sizeof(auxiliary)) &&
                    put(random, not_random, sizeof(not_random));
    for (uint32_t offset = 0; offset < arguments->size && is_whole; offset += PAGE_SIZE)
        is_whole = put(strings + offset, arguments->pages[offset / PAGE_SIZE],
                       min(arguments->size - offset, PAGE_SIZE));
    return is_whole ? 0 : -ENOMEM;
}
