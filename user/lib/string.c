#include <stdint.h>
#include <string.h>

/* Plain loops, because QEMU runs them several times as fast as x86's `rep` instructions. */
void *memcpy(void *to, const void *from, size_t size)
{
    for (size_t i = 0; i < size / 4; i++)
        ((uint32_t *)to)[i] = ((const uint32_t *)from)[i];
    for (size_t i = size - size % 4; i < size; i++)
        ((char *)to)[i] = ((const char *)from)[i];
    return to;
}

void *memset(void *block, int byte, size_t size)
{
    for (size_t i = 0; i < size / 4; i++)
        ((uint32_t *)block)[i] = (uint8_t)byte * 0x01010101u;
    for (size_t i = size - size % 4; i < size; i++)
        ((char *)block)[i] = (char)byte;
    return block;
}

void *memmove(void *to, const void *from, size_t size)
{
    if ((uintptr_t)to <= (uintptr_t)from)
        return memcpy(to, from, size); /* ours copies upwards, so this overlap is safe */
    while (size-- > 0)
        ((volatile char *)to)[size] = ((const char *)from)[size];
    return to;
}

int memcmp(const void *left, const void *right, size_t size)
{
    const unsigned char *a = left, *b = right;

    for (size_t i = 0; i < size; i++)
        if (a[i] != b[i])
            return a[i] - b[i];
    return 0;
}

size_t strlen(const char *text)
{
    size_t length = 0;

    while (text[length])
        length++;
    return length;
}

int strcmp(const char *left, const char *right)
{
    return strncmp(left, right, SIZE_MAX);
}

int strncmp(const char *left, const char *right, size_t limit)
{
    for (size_t i = 0; i < limit; i++)
        if (left[i] != right[i] || !left[i])
            return (unsigned char)left[i] - (unsigned char)right[i];
    return 0;
}

char *strchr(const char *text, int character)
{
    for (; *text != (char)character; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

size_t strlcpy(char *to, const char *from, size_t size)
{
    size_t length = strlen(from);

    if (size > 0) {
        size_t kept = length < size ? length : size - 1;
        memcpy(to, from, kept);
        to[kept] = '\0';
    }
    return length;
}
