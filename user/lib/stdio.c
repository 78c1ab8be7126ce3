#include <format.h>
#include <stdio.h>
#include <unistd.h>

/* Small, so that the library's data takes only one of a program's few frames. */
#define BUFFER_SIZE 512

struct stream {
    size_t length;
    char buffer[BUFFER_SIZE];
};

static struct stream input, output, errors;
static size_t input_position;

FILE *const stdout = &output, *const stderr = &errors;

int fflush(FILE *stream)
{
    int descriptor = stream == stderr ? STDERR_FILENO : STDOUT_FILENO;
    size_t length = stream->length;

    stream->length = 0;
    return write_all(descriptor, stream->buffer, length) < 0 ? EOF : 0;
}

static void put_in_stream(void *context, char character)
{
    struct stream *stream = context;

    stream->buffer[stream->length++] = character;
    if (character == '\n' || stream->length == BUFFER_SIZE)
        fflush(stream);
}

int vfprintf(FILE *stream, const char *format, va_list arguments)
{
    int count = format_to(put_in_stream, stream, format, arguments);

    if (stream == stderr)
        fflush(stream);
    return count;
}

int printf(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    int count = vfprintf(stdout, format, arguments);
    va_end(arguments);
    return count;
}

int fprintf(FILE *stream, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    int count = vfprintf(stream, format, arguments);
    va_end(arguments);
    return count;
}

int putchar(int character)
{
    put_in_stream(stdout, (char)character);
    return (unsigned char)character;
}

int puts(const char *line)
{
    return printf("%s\n", line);
}

int getchar(void)
{
    if (input_position == input.length) {
        fflush(stdout); /* it may hold a prompt */
        ssize_t count = read(STDIN_FILENO, input.buffer, BUFFER_SIZE);
        if (count <= 0)
            return EOF;
        input.length = count;
        input_position = 0;
    }
    return (unsigned char)input.buffer[input_position++];
}
