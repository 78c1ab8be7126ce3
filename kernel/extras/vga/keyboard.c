/* The PC's own keyboard, beside the serial port. */
#include "arch/cpu.h"
#include "arch/interrupt.h"
#include "dev/link.h"
#include "fs/file.h"
#include "seams.h"

enum { DATA = 0x60, STATUS = 0x64, STATUS_FULL = 0x01, STATUS_NO_CONTROLLER = 0xff };
enum { RELEASED = 0x80, CONTROL = 0x1d, LEFT_SHIFT = 0x2a, RIGHT_SHIFT = 0x36, KEYS = 0x80 };

/* Indexed by scan code. */
static const char plain[KEYS] = "\0\0331234567890-=\177\tqwertyuiop[]\r\0asdfghjkl;'`\0\\"
                                "zxcvbnm,./\0*\0 ";
static const char shifted[KEYS] = "\0\033!@#$%^&*()_+\177\tQWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|"
                                  "ZXCVBNM<>?\0*\0 ";
static const char *const sequences[KEYS] = {
    [0x47] = "\033[H", [0x48] = "\033[A", [0x4b] = "\033[D",  [0x4d] = "\033[C",
    [0x4f] = "\033[F", [0x50] = "\033[B", [0x53] = "\033[3~",
};

/* What the next scan code types, which may be nothing. NULL if none is waiting. */
static const char *keyboard_read(void)
{
    static bool is_down[KEYS];
    static char text[2];
    uint8_t status = port_read(STATUS);

    if (status == STATUS_NO_CONTROLLER || !(status & STATUS_FULL))
        return NULL;

    uint8_t code = port_read(DATA);
    is_down[code % KEYS] = !(code & RELEASED);
    if (code & RELEASED)
        return "";
    if (sequences[code])
        return sequences[code];

    text[0] = is_down[LEFT_SHIFT] || is_down[RIGHT_SHIFT] ? shifted[code] : plain[code];
    if (is_down[CONTROL])
        text[0] &= 0x1f;
    return text;
}

static void keyboard_interrupt(void)
{
    for (const char *text; (text = keyboard_read());)
        while (*text)
            console_key(*text++);
}

ON(start)
{
    if (link_carries_stdio)
        return;
    interrupt_attach(IRQ_KEYBOARD, keyboard_interrupt);
    keyboard_interrupt(); /* a key that came early would hold back all the others */
}
