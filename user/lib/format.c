#include <format.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define MAX_DIGITS 20 /* of a 64-bit number */

struct formatter {
    format_sink *sink;
    void *context;
    int count;        /* characters so far */
    const char *next; /* the unread part of the format */
    va_list arguments;
};

/* What stands between a % and its conversion letter. */
struct field {
    bool left_aligned, zero_padded, is_64_bit;
    int width;
    size_t precision;
};

static void put_text(struct formatter *formatter, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        formatter->sink(formatter->context, text[i]);
    formatter->count += length;
}

static void put_padding(struct formatter *formatter, char character, int count)
{
    for (int i = 0; i < count; i++)
        put_text(formatter, &character, 1);
}

/* Pads a text to the field's width. Zeros go between the prefix, such as a sign, and the text. */
static void put_field(struct formatter *formatter, const struct field *field, const char *prefix,
                      const char *text, size_t length)
{
    int padding = field->width - (int)(strlen(prefix) + length);

    if (!field->left_aligned && !field->zero_padded)
        put_padding(formatter, ' ', padding);
    put_text(formatter, prefix, strlen(prefix));
    if (!field->left_aligned && field->zero_padded)
        put_padding(formatter, '0', padding);
    put_text(formatter, text, length);
    if (field->left_aligned)
        put_padding(formatter, ' ', padding);
}

static void put_number(struct formatter *formatter, const struct field *field, const char *prefix,
                       uint64_t number, unsigned base)
{
    char digits[MAX_DIGITS];
    size_t start = sizeof digits;

    do {
        digits[--start] = "0123456789abcdef"[number % base];
        number /= base;
    } while (number > 0);
    put_field(formatter, field, prefix, &digits[start], sizeof digits - start);
}

static void put_signed(struct formatter *formatter, const struct field *field)
{
    int64_t number = field->is_64_bit ? va_arg(formatter->arguments, int64_t)
                                      : va_arg(formatter->arguments, int32_t);

    if (number < 0)
        put_number(formatter, field, "-", -(uint64_t)number, 10);
    else
        put_number(formatter, field, "", number, 10);
}

static void put_unsigned(struct formatter *formatter, const struct field *field, const char *prefix,
                         unsigned base)
{
    uint64_t number = field->is_64_bit ? va_arg(formatter->arguments, uint64_t)
                                       : va_arg(formatter->arguments, uint32_t);

    put_number(formatter, field, prefix, number, base);
}

static void put_string(struct formatter *formatter, const struct field *field)
{
    const char *text = va_arg(formatter->arguments, const char *);
    size_t length = 0;

    while (length < field->precision && text[length])
        length++;
    put_field(formatter, field, "", text, length);
}

static void put_character(struct formatter *formatter, const struct field *field)
{
    char character = (char)va_arg(formatter->arguments, int);

    put_field(formatter, field, "", &character, 1);
}

/* Moves past the next character of the format, if it is this one. */
static bool skip(struct formatter *formatter, char character)
{
    if (*formatter->next != character)
        return false;
    formatter->next++;
    return true;
}

/* Reads a width or a precision. */
static int read_count(struct formatter *formatter)
{
    int count = 0;

    if (skip(formatter, '*'))
        return va_arg(formatter->arguments, int);
    while (*formatter->next >= '0' && *formatter->next <= '9')
        count = count * 10 + (*formatter->next++ - '0');
    return count;
}

static struct field read_field(struct formatter *formatter)
{
    struct field field = {.precision = SIZE_MAX};

    field.left_aligned = skip(formatter, '-');
    field.zero_padded = skip(formatter, '0');
    field.width = read_count(formatter);
    if (skip(formatter, '.'))
        field.precision = read_count(formatter);
    if (skip(formatter, 'l') || skip(formatter, 'z')) /* long and size_t have 32 bits */
        field.is_64_bit = skip(formatter, 'l');
    return field;
}

/* Formats one argument; the % has been read. */
static void put_conversion(struct formatter *formatter)
{
    struct field field = read_field(formatter);

    if (skip(formatter, 'd') || skip(formatter, 'i'))
        put_signed(formatter, &field);
    else if (skip(formatter, 'u'))
        put_unsigned(formatter, &field, "", 10);
    else if (skip(formatter, 'x'))
        put_unsigned(formatter, &field, "", 16);
    else if (skip(formatter, 'p'))
        put_unsigned(formatter, &field, "0x", 16);
    else if (skip(formatter, 's'))
        put_string(formatter, &field);
    else if (skip(formatter, 'c'))
        put_character(formatter, &field);
    else {
        skip(formatter, '%'); /* an unknown conversion shows as it stands */
        put_text(formatter, "%", 1);
    }
}

int format_to(format_sink *sink, void *context, const char *format, va_list arguments)
{
    struct formatter formatter = {.sink = sink, .context = context, .next = format};

    va_copy(formatter.arguments, arguments);
    while (*formatter.next) {
        if (skip(&formatter, '%'))
            put_conversion(&formatter);
        else
            put_text(&formatter, formatter.next++, 1);
    }
    va_end(formatter.arguments);
    return formatter.count;
}

/* Where snprintf writes. */
struct text {
    char *next;
    size_t room; /* the NUL's included */
};

static void put_in_text(void *context, char character)
{
    struct text *text = context;

    if (text->room > 1) {
        *text->next++ = character;
        text->room--;
    }
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments)
{
    struct text rest = {text, size};
    int count = format_to(put_in_text, &rest, format, arguments);

    if (size > 0)
        *rest.next = '\0';
    return count;
}

int snprintf(char *text, size_t size, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    int count = vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return count;
}
