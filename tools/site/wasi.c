#include "wasi.h"

/* The simulator writes to the copy. */
int dup(int socket)
{
    return socket + 1;
}
