/* Reading an executable file. */
#include "lib/arithmetic.h"
#include "lib/string.h"
#include "proc/exec.h"

/* As in the System V ABI. */
struct __attribute__((packed)) file_header {
    char magic[4];
    uint8_t word_size, byte_order, padding[10];
    uint16_t type, machine;
    uint32_t version, entry, headers_offset, sections_offset, flags;
    uint16_t size, header_size, header_count, section_size, section_count, section_names;
};

enum { WORDS_OF_32_BITS = 1, LITTLE_END_FIRST = 1, MACHINE_I386 = 3 };
enum { TYPE_EXECUTABLE = 2, TYPE_RELOCATABLE_EXECUTABLE = 3 };
enum { RELOCATABLE_BASE = 0x10000000 }; /* for a static PIE: as aligned as one may ask to be */

static const char *check_file_header(const struct file_header *file, uint32_t size)
{
    if (size < sizeof(file->magic) || !string_after(file->magic, "\177ELF"))
        return "it is not an ELF file";
    if (size < sizeof(*file))
        return "it is truncated";
    if (file->word_size != WORDS_OF_32_BITS || file->byte_order != LITTLE_END_FIRST ||
        file->machine != MACHINE_I386)
        return "it is not for 32-bit x86";
    if (file->type != TYPE_EXECUTABLE && file->type != TYPE_RELOCATABLE_EXECUTABLE)
        return "it is not an executable";
    if (file->header_size != sizeof(struct elf_header))
        return "its program headers have the wrong size";
    if (file->headers_offset + (uint64_t)file->header_count * file->header_size > size)
        return "it is truncated";
    return NULL;
}

static const char *check_segment(const struct elf_header *header, uint64_t address, uint32_t size)
{
    if (header->file_size > 0 && (uint64_t)header->offset + header->file_size > size)
        return "it is truncated";
    if (address < USER_START || address + header->memory_size > USER_END)
        return "a segment lies outside user memory";
    if (header->file_size > header->memory_size ||
        (header->file_size > 0 && !page_aligned(header->address - header->offset)))
        return "a segment cannot be mapped from the file";
    return NULL;
}

const char *elf_read(const char *data, uint32_t size, struct elf_program *program)
{
    const struct file_header *file = (const struct file_header *)data;
    const char *complaint = check_file_header(file, size);

    if (complaint)
        return complaint;

    vaddr_t base = file->type == TYPE_RELOCATABLE_EXECUTABLE ? RELOCATABLE_BASE : 0;
    *program = (struct elf_program){base, base + file->entry, .header_count = file->header_count,
                                    .headers = (const void *)(data + file->headers_offset)};

    for (uint32_t i = 0; i < program->header_count && !complaint; i++) {
        const struct elf_header *header = &program->headers[i];
        uint32_t to_headers = file->headers_offset - header->offset;

        if (header->type == ELF_INTERPRETER)
            return "it is dynamically linked";
        if (header->type != ELF_LOAD || header->memory_size == 0)
            continue;
        complaint = check_segment(header, (uint64_t)base + header->address, size);
        program->end = max(program->end, base + header->address + header->memory_size);
        if (to_headers < header->file_size)
            program->headers_address = base + header->address + to_headers;
    }
    return complaint || program->end ? complaint : "it has nothing to load";
}
