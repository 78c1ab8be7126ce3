/*
 * The console. A job in the foreground gets its input echoed, a line at a time. Otherwise each key
 * goes straight to the reader, which is the shell with its own line editor.
 */
#include "arch/interrupt.h"
#include "dev/terminal.h"
#include "proc/process.h"

enum { CONTROL_C = 3, CONTROL_D = 4, DELETE = 0x7f };

static struct list reader = LIST_INIT(reader);

/* Keys that nobody has read yet. */
static char keys[4096];
static uint32_t keys_typed, keys_taken;

/* The line that a foreground job is being given. */
static char line[256];
static uint32_t line_length, line_taken;

/* False if no process is in the foreground. */
static bool interrupt_foreground(void)
{
    bool any = false;

    processes_for_each (process) {
        if (process->in_foreground && !process->is_zombie) {
            signal_send(process, SIGINT);
            any = true;
        }
    }
    return any;
}

void console_key(char key)
{
    if (key == CONTROL_C && interrupt_foreground()) {
        keys_taken = keys_typed;
        terminal_write("^C", 2);
    } else if (keys_typed - keys_taken < sizeof(keys)) {
        keys[keys_typed++ % sizeof(keys)] = key;
        thread_wake_all(&reader);
    }
}

static void input_interrupt(void)
{
    for (char key; terminal_read(&key);)
        console_key(key);
}

void console_init(void)
{
    interrupt_attach(IRQ_SERIAL, input_interrupt);
    input_interrupt(); /* a byte that came early would hold back all the others */
}

/* False if the process is interrupted first. May sleep. */
static bool take_key(char *key)
{
    while (keys_taken == keys_typed)
        if (!thread_wait(&reader))
            return false;
    *key = keys[keys_taken++ % sizeof(keys)];
    return true;
}

/* Echoes keys up to Enter or Ctrl-D. May sleep. */
static bool collect_line(void)
{
    uint32_t length = 0;
    char key = 0;

    while (key != '\n' && length < sizeof(line)) {
        if (!take_key(&key))
            return false;
        if (key == CONTROL_D)
            break;
        if (key == '\r')
            key = '\n';
        if (key != DELETE && key != '\b') {
            line[length++] = key;
            terminal_write(&key, 1);
        } else if (length > 0) {
            length--;
            terminal_write("\b \b", 3);
        }
    }
    line_length = length;
    line_taken = 0;
    return true;
}

static int console_read(struct file *file, vaddr_t buffer, uint32_t size)
{
    if (!current_process()->in_foreground) {
        char key;

        if (!take_key(&key))
            return -EINTR;
        return user_write(buffer, &key, 1) < 0 ? -EFAULT : 1;
    }

    if (line_taken == line_length && !collect_line())
        return -EINTR;
    return user_give(buffer, size, line, &line_taken, line_length);
}

static void show(struct file *file, const char *piece, uint32_t size)
{
    terminal_write(piece, size);
}

static int console_write(struct file *file, vaddr_t buffer, uint32_t size)
{
    return file_write_pieces(file, buffer, size, show);
}

const struct file_operations console_operations = {FILE_TERMINAL, console_read, console_write};
