#include "lib/user.h"

#include "arch/trap.h"
#include "lib/arithmetic.h"

int user_read(void *to, vaddr_t from, size_t size)
{
    return user_range_is_valid(from, size) && trap_copy(to, (const void *)from, size) ? 0 : -EFAULT;
}

int user_write(vaddr_t to, const void *from, size_t size)
{
    return user_range_is_valid(to, size) && trap_copy((void *)to, from, size) ? 0 : -EFAULT;
}

/* A page of the buffer at a time, so that a bad page further on still leaves a short count. */
int user_give(vaddr_t to, uint32_t size, const void *from, uint32_t *position, uint32_t end)
{
    uint32_t done = 0;

    while (done < size && *position < end) {
        uint32_t length =
            min(min(size - done, end - *position), PAGE_SIZE - (to + done) % PAGE_SIZE);

        if (user_write(to + done, (const char *)from + *position, length) < 0)
            return done > 0 ? (int)done : -EFAULT;
        *position += length;
        done += length;
    }
    return (int)done;
}
