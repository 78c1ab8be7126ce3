#include <errno.h>
#include <stdlib.h>
#include <system_call.h>

/* Answers from -4095 to -1 are errors; any other may be an address in the upper half. */
#define MAX_ERRNO 4095

int errno;

static const char *const descriptions[] = {
    [EPERM] = "not permitted",
    [ENOENT] = "no such file",
    [ESRCH] = "no such process",
    [EINTR] = "interrupted",
    [EIO] = "input/output error",
    [E2BIG] = "argument list too long",
    [ENOEXEC] = "not a static i386 program",
    [EBADF] = "bad file descriptor",
    [ECHILD] = "no child process",
    [EAGAIN] = "a limit is reached; try again",
    [ENOMEM] = "out of memory",
    [EACCES] = "permission denied",
    [EFAULT] = "bad address",
    [EBUSY] = "busy",
    [EEXIST] = "already exists",
    [ENODEV] = "not supported by this file",
    [ENOTDIR] = "not a directory",
    [EISDIR] = "is a directory",
    [EINVAL] = "invalid argument",
    [EMFILE] = "too many open files",
    [ENOTTY] = "not the console",
    [ETXTBSY] = "is a running program",
    [EFBIG] = "file too large",
    [ENOSPC] = "no space left",
    [ESPIPE] = "cannot seek",
    [EROFS] = "files are read-only",
    [EMLINK] = "too many links",
    [EPIPE] = "broken pipe",
    [ERANGE] = "result too large",
    [ENAMETOOLONG] = "file name too long",
    [ENOSYS] = "this kernel was built without that call",
    [EOVERFLOW] = "value too large",
    [EOPNOTSUPP] = "not supported",
    [ETIMEDOUT] = "timed out",
};

const char *strerror(int error)
{
    if (error < 0 || error >= (int)ARRAY_LENGTH(descriptions) || !descriptions[error])
        return "unknown error";
    return descriptions[error];
}

long call_result(long answer)
{
    if (answer >= 0 || answer < -MAX_ERRNO)
        return answer;
    errno = -answer;
    return -1;
}
