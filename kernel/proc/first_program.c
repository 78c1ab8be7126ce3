/* The program that the machine was booted to run. */
#include "dev/link.h"
#include "dev/terminal.h"
#include "lib/option.h"
#include "lib/string.h"
#include "proc/exec.h"
#include "proc/process.h"

TEXT_OPTION(boot_command, "run", "sh");

const char *first_program_failure;

static int open_standard_streams(void)
{
    if (!link_carries_stdio)
        console_init();
    for (int descriptor = 0; descriptor < 3; descriptor++) {
        struct file *file =
            file_create(link_carries_stdio ? &host_stream_operations : &console_operations,
                        descriptor == 0 ? O_RDONLY : O_WRONLY);

        if (!file)
            return -ENOMEM;
        file->channel = descriptor == 1 ? CHANNEL_STDOUT : CHANNEL_STDERR;
        current_process()->files[descriptor] = file;
    }
    return 0;
}

/* The driver's file holds a path, then the arguments. The boot option has commas for spaces. */
static int read_command(char path[PATH_LIMIT], struct arguments *arguments)
{
    struct file_contents file;
    int error = 0;

    if (archive_find(".faultline/argv", &file) && file.size > 0 && !file.data[file.size - 1]) {
        uint32_t first = strlen(file.data) + 1;

        strlcpy(path, file.data, PATH_LIMIT);
        for (uint32_t i = first < file.size ? first : 0; i < file.size && !error; i++)
            error = arguments_append(arguments, file.data[i]);
    } else {
        for (uint32_t i = 0; i <= strlen(boot_command) && !error; i++)
            error = arguments_append(arguments, boot_command[i] == ',' ? '\0' : boot_command[i]);
        strlcpy(path, error ? "" : arguments->pages[0], PATH_LIMIT);
    }
    arguments->argument_count = arguments->string_count;
    return error;
}

static const char *explain(int error, const char *path)
{
    struct file_contents file;
    struct elf_program program;

    if (error == -ENOEXEC && archive_find(path, &file))
        return elf_read(file.data, file.size, &program);
    return error == -ENOMEM  ? "there is too little memory"
           : error == -E2BIG ? "its arguments are longer than 256 KiB"
                             : "there is no such program";
}

void first_program_start(void)
{
    struct arguments arguments = {0};
    char path[PATH_LIMIT];
    int error = read_command(path, &arguments);

    if (!error)
        error = open_standard_streams();
    if (!error)
        error = process_exec(path, &arguments);
    arguments_free(&arguments);
    if (error) {
        print("cannot run %s: %s\n", path, explain(error, path));
        first_program_failure = error == -ENOENT ? "not-found" : "not-loadable";
        process_exit(0);
    }
    prepare_to_resume();
}
