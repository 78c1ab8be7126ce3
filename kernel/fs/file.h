/* Open files. Descriptors that come from one open, by dup or by fork, share one of these. */
#pragma once

#include "dev/archive.h"
#include "lib/arithmetic.h"
#include "lib/list.h"
#include "lib/user.h"

enum { O_RDONLY = 0, O_WRONLY = 1, O_RDWR = 2, O_ACCMODE = 3 };
enum { O_CREAT = 0x40, O_EXCL = 0x80, O_TRUNC = 0x200, O_DIRECTORY = 0x10000, O_CLOEXEC = 0x80000 };

struct file {
    const struct file_operations *operations;
    uint32_t mode;  /* O_RDONLY, O_WRONLY or O_RDWR */
    uint32_t flags; /* such others of open's as an extra keeps */
    uint32_t references;
    bool is_busy; /* with one read or write, which may sleep in a fault halfway through */
    struct list waiters;

    uint32_t position;
    struct file_contents contents; /* of a regular file */
    struct pipe *pipe;
    int channel; /* of a stream to the host */
};

/* Reading and writing return a count of bytes or an error, and may sleep. */
struct file_operations {
    enum file_type { FILE_REGULAR, FILE_PIPE, FILE_TERMINAL, FILE_DEVICE, FILE_DISK } type;
    int (*read)(struct file *file, vaddr_t buffer, uint32_t size);
    int (*write)(struct file *file, vaddr_t buffer, uint32_t size);
    void (*close)(struct file *file); /* optional */
};

extern const struct file_operations console_operations, host_stream_operations;

/* A file with one reference, or NULL. May sleep. */
struct file *file_create(const struct file_operations *operations, uint32_t mode);
void file_release(struct file *file); /* NULL does nothing */

/* These return a count or 0, or else an error. May sleep. seams.h has file_open. */
int file_read(struct file *file, vaddr_t buffer, uint32_t size);
int file_write(struct file *file, vaddr_t buffer, uint32_t size);
int file_write_nowhere(struct file *file, vaddr_t buffer, uint32_t size);
int pipe_create(struct file *ends[2]); /* the reading one first */

/* Gives the program's bytes to `sink`, a piece at a time. For a file's `write`. */
int file_write_pieces(struct file *file, vaddr_t buffer, uint32_t size,
                      void (*sink)(struct file *file, const char *piece, uint32_t size));

/* A ring of one page. */
struct pipe {
    char *ring;
    uint32_t bytes_read, bytes_written; /* ever; their difference is what the ring holds */
    uint32_t open_ends;
    struct list waiters;
};

/* Starts taking keys, and takes one. */
void console_init(void);
void console_key(char key);

/* The running process's descriptors. */

enum { DESCRIPTOR_LIMIT = 128 };

/* The file, or NULL if that descriptor is not open. */
struct file *descriptor_file(uint32_t descriptor);

/* Both take a reference of their own, and return the descriptor or an error. NULL closes. */
int descriptor_add(uint32_t lowest, struct file *file, bool close_on_exec);
int descriptor_set(uint32_t descriptor, struct file *file, bool close_on_exec);
