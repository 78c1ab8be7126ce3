/*
 * Does to its memory what its arguments say, one step for each, and prints what it sees. It judges
 * nothing: the grader chooses the steps and the data, and checks the answers on the host.
 */
#include "probe.h"

char **words;
int next_word = 1;

static const struct operation *const groups[] = {memory_steps, kernel_steps, process_steps};

static unsigned count_colons(const char *text)
{
    unsigned colons = 0;

    for (; *text; text++)
        colons += *text == ':';
    return colons;
}

/* Cuts the field up to the next colon off *rest. */
static char *next_field(char **rest)
{
    char *field = *rest, *colon = strchr(field, ':');

    *rest = colon ? colon + 1 : field + strlen(field);
    if (colon)
        *colon = '\0';
    return field;
}

static const struct operation *operation_named(const char *name)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(groups); i++)
        for (const struct operation *each = groups[i]; each->name; each++)
            if (strcmp(name, each->name) == 0)
                return each;
    die("there is no step '%s'; --help lists them", name);
}

static const struct operation *parse(struct step *step)
{
    const char *word = words[step->number];
    char copy[64], *rest = copy;

    strlcpy(copy, word, sizeof(copy));
    const struct operation *found = operation_named(next_field(&rest));
    bool valid = count_colons(word) == count_colons(found->values);

    for (unsigned i = 0; valid && i < count_colons(word); i++)
        valid = parse_number(next_field(&rest), &step->value[i]);
    if (!valid)
        die("'%s' is not %s%s", word, found->name, found->values);
    return found;
}

static void describe(void)
{
    printf(
        "usage: probe STEP...\n\nWHO is 0 for the process itself, or N for its Nth child. A child "
        "knows its elder siblings by\nthe same numbers.\n\n");
    for (unsigned i = 0; i < ARRAY_LENGTH(groups); i++)
        for (const struct operation *each = groups[i]; each->name; each++)
            printf("  %s%-*s %s\n", each->name, (int)(29 - strlen(each->name)), each->values,
                   each->meaning);
}

int main(int argc, char **argv)
{
    if (argc < 2 || strcmp(argv[1], "--help") == 0) {
        describe();
        return argc < 2 ? 2 : 0;
    }
    for (words = argv; words[next_word];) {
        struct step step = {.number = next_word++};

        parse(&step)->run(&step);
    }
    return 0;
}
