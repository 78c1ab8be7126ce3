#include "decode.h"

#include <errno.h>
#include <string.h>

#define REPLACEMENT_CHARACTER 0xFFFDU

static size_t bytes_left(const struct decoder *decoder)
{
    return (size_t)(decoder->end - decoder->next);
}

/* Makes sure that the next character is whole in the buffer. */
static void refill(struct decoder *decoder)
{
    size_t kept = bytes_left(decoder);
    if (!decoder->file || kept >= DECODE_CHARACTER_MAX)
        return;
    memmove(decoder->buffer, decoder->next, kept);
    size_t wanted = sizeof decoder->buffer - kept;
    size_t got = fread(decoder->buffer + kept, 1, wanted, decoder->file);
    if (ferror(decoder->file))
        report_error(decoder->report, "cannot read it: %s", strerror(errno));
    if (got < wanted)
        decoder->file = NULL;
    decoder->next = decoder->buffer;
    decoder->end = decoder->buffer + kept + got;
}

static bool starts_with(const struct decoder *decoder, const char *bytes, size_t count)
{
    return bytes_left(decoder) >= count && memcmp(decoder->next, bytes, count) == 0;
}

static void refuse_other_file_types(struct decoder *decoder)
{
    static const struct {
        const char *signature, *description;
    } types[] = {
        {"\x1F\x8B", "compressed with gzip; pipe it through zcat into --file -"},
        {"BZh", "compressed with bzip2; pipe it through bzcat into --file -"},
        {"\xFD\x37zXZ", "compressed with xz; pipe it through xzcat into --file -"},
        {"\x28\xB5\x2F\xFD", "compressed with zstd; pipe it through zstdcat into --file -"},
        {"PK\x03\x04", "a zip archive or an office document; unpack it, or save it as plain text"},
        {"\xD0\xCF\x11\xE0", "an office document; save it as plain text"},
        {"{\\rtf", "rich text (RTF); save it as plain text"},
        {"%PDF-", "a PDF document; copy the references into a plain text file"},
        {"\177ELF", "a program; `faultline trace` records a program's references"},
    };
    for (size_t index = 0; index < sizeof types / sizeof *types; index++) {
        if (starts_with(decoder, types[index].signature, strlen(types[index].signature)))
            report_error(decoder->report, "this file is %s", types[index].description);
    }
}

/* Believes a byte-order mark. Without one, UTF-16 shows by the zero half of each digit. */
static void find_encoding(struct decoder *decoder)
{
    if (starts_with(decoder, "\xFF\xFE\0\0", 4) || starts_with(decoder, "\0\0\xFE\xFF", 4)) {
        decoder->unit_size = 4;
        decoder->big_endian = decoder->next[0] == 0;
        return;
    }
    if (starts_with(decoder, "\xFF\xFE", 2) || starts_with(decoder, "\xFE\xFF", 2)) {
        decoder->unit_size = 2;
        decoder->big_endian = decoder->next[0] == 0xFE;
        return;
    }
    size_t zeros[2] = {0, 0};
    for (size_t index = 0; index < bytes_left(decoder); index++)
        zeros[index % 2] += decoder->next[index] == 0;
    if (zeros[0] + zeros[1] > bytes_left(decoder) / 4) {
        decoder->unit_size = 2;
        decoder->big_endian = zeros[0] > zeros[1];
    }
}

void decode_start_text(struct decoder *decoder, const char *text, struct report *report)
{
    decoder->report = report;
    decoder->file = NULL;
    decoder->next = (const unsigned char *)text;
    decoder->end = decoder->next + strlen(text);
    decoder->unit_size = 1;
    decoder->after_return = false;
}

void decode_start_file(struct decoder *decoder, FILE *file, struct report *report)
{
    decode_start_text(decoder, "", report);
    decoder->file = file;
    refill(decoder);
    refuse_other_file_types(decoder);
    find_encoding(decoder);
}

/*
 * A byte that is not UTF-8 comes from some older code page. Which one hardly matters: it is either
 * a letter in a title or the no-break space, which nearly all of them have at Latin-1's 0xA0.
 */
static uint32_t take_utf8(struct decoder *decoder)
{
    uint32_t first = *decoder->next++;
    if (first < 0x80)
        return first;
    uint32_t legacy = first >= 0xA0 ? first : REPLACEMENT_CHARACTER;
    size_t following = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : 1;
    if (first < 0xC2 || first > 0xF4 || following > bytes_left(decoder))
        return legacy;

    uint32_t character = first & (0x3FU >> following);
    for (size_t index = 0; index < following; index++) {
        if ((decoder->next[index] & 0xC0) != 0x80)
            return legacy;
        character = character << 6 | (decoder->next[index] & 0x3FU);
    }
    if (character < 0x80)
        return legacy;
    decoder->next += following;
    return character;
}

static uint32_t take_wide_unit(struct decoder *decoder)
{
    size_t size = decoder->unit_size;
    if (bytes_left(decoder) < size) {
        /* `echo >> FILE` leaves a one-byte line end. Anything else is half a character. */
        uint32_t leftover = *decoder->next++;
        return leftover == '\n' ? leftover : REPLACEMENT_CHARACTER;
    }
    uint32_t unit = 0;
    for (size_t index = 0; index < size; index++)
        unit = unit << 8 | decoder->next[decoder->big_endian ? index : size - 1 - index];
    decoder->next += size;
    return unit;
}

/* What a character stands for in a reference string, or NULL if it is only itself. */
static const char *plain_spelling(uint32_t character)
{
    static const struct {
        uint32_t first, last;
        const char *spelling;
    } spellings[] = {
        {0x000B, 0x000C, " "},   /* vertical tab (a line break on a slide), form feed */
        {0x001A, 0x001A, " "},   /* the end-of-file mark of DOS */
        {0x0085, 0x0085, "\n"},  /* next line */
        {0x00A0, 0x00A0, " "},   /* no-break space */
        {0x00AB, 0x00AB, "\""},  /* left guillemet */
        {0x00BB, 0x00BB, "\""},  /* right guillemet */
        {0x060C, 0x060C, ","},   /* Arabic comma */
        {0x061B, 0x061B, ";"},   /* Arabic semicolon */
        {0x2000, 0x200A, " "},   /* spaces of various widths */
        {0x200B, 0x200F, ""},    /* zero-width spaces and direction marks */
        {0x2010, 0x2015, "-"},   /* hyphens and dashes */
        {0x2018, 0x201B, "'"},   /* curly single quotes */
        {0x201C, 0x201F, "\""},  /* curly double quotes */
        {0x2026, 0x2026, "..."}, /* ellipsis */
        {0x2028, 0x2029, "\n"},  /* line and paragraph separators */
        {0x202A, 0x202E, ""},    /* direction marks */
        {0x202F, 0x202F, " "},   /* narrow no-break space */
        {0x2060, 0x2069, ""},    /* word joiner and direction marks */
        {0x2192, 0x2192, "->"},  /* arrow */
        {0x2212, 0x2212, "-"},   /* minus sign */
        {0x2500, 0x2501, "-"},   /* the lines of a drawn table */
        {0x2502, 0x2503, "|"},   /* its bars */
        {0x2504, 0x257F, "+"},   /* its corners */
        {0x27E8, 0x27E8, "<"},   /* left angle bracket */
        {0x27E9, 0x27E9, ">"},   /* right angle bracket */
        {0x3000, 0x3000, " "},   /* ideographic space */
        {0x3001, 0x3001, ","},   /* ideographic comma */
        {0x3002, 0x3002, "."},   /* ideographic full stop */
        {0x3010, 0x3010, "["},   /* left lenticular bracket */
        {0x3011, 0x3011, "]"},   /* right lenticular bracket */
        {0xFEFF, 0xFEFF, ""},    /* byte-order mark, also where two files were joined */
    };
    for (size_t index = 0; index < sizeof spellings / sizeof *spellings; index++) {
        if (character < spellings[index].first)
            break;
        if (character <= spellings[index].last)
            return spellings[index].spelling;
    }
    return NULL;
}

/* Writes a character as clean text and returns the position after it. */
static char *put_character(char *text, uint32_t character)
{
    const char *spelling = plain_spelling(character);
    if (spelling) {
        while (*spelling)
            *text++ = *spelling++;
        return text;
    }
    if (character >= 0xFF01 && character <= 0xFF5E) /* the full-width copy of ASCII */
        character = character - 0xFF01 + '!';
    /* Emoji and the like can only be part of a title, so they need not survive. */
    if (character > 0xFFFF || (character >= 0xD800 && character <= 0xDFFF))
        character = REPLACEMENT_CHARACTER;

    if (character < 0x80) {
        *text++ = (char)character;
        return text;
    }
    if (character < 0x800) {
        *text++ = (char)(0xC0 | character >> 6);
    } else {
        *text++ = (char)(0xE0 | character >> 12);
        *text++ = (char)(0x80 | (character >> 6 & 0x3F));
    }
    *text++ = (char)(0x80 | (character & 0x3F));
    return text;
}

static bool is_clean(unsigned char byte)
{
    return (byte >= ' ' && byte < 0x80) || byte == '\n' || byte == '\t';
}

/* The fast path: copies the ASCII that needs no change, at most `limit` bytes. Returns how many. */
static size_t copy_clean_run(char *text, const unsigned char *bytes, size_t limit)
{
    enum { STRIDE = 32 }; /* a loop of fixed length without branches becomes vector code */
    size_t count = 0;
    for (; count + STRIDE <= limit; count += STRIDE) {
        unsigned char unclean = 0;
        for (size_t index = 0; index < STRIDE; index++)
            unclean |= !is_clean(bytes[count + index]);
        if (unclean)
            break;
        memcpy(text + count, bytes + count, STRIDE);
    }
    for (; count < limit && is_clean(bytes[count]); count++)
        text[count] = (char)bytes[count];
    return count;
}

bool decode_finished(struct decoder *decoder)
{
    refill(decoder);
    return bytes_left(decoder) == 0;
}

size_t decode_read(struct decoder *decoder, char *text, size_t size)
{
    char *at = text;
    const char *end = text + size;
    while (end - at >= DECODE_CHARACTER_MAX && !decode_finished(decoder)) {
        if (decoder->unit_size == 1 && !decoder->after_return && is_clean(*decoder->next)) {
            size_t room = (size_t)(end - at);
            size_t limit = room < bytes_left(decoder) ? room : bytes_left(decoder);
            size_t copied = copy_clean_run(at, decoder->next, limit);
            at += copied;
            decoder->next += copied;
            continue;
        }
        uint32_t character = decoder->unit_size == 1 ? take_utf8(decoder) : take_wide_unit(decoder);
        if (character == '\r')
            *at++ = '\n';
        else if (character != '\n' || !decoder->after_return)
            at = put_character(at, character);
        decoder->after_return = character == '\r';
    }
    return (size_t)(at - text);
}
