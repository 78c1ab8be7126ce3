/* Finds the policies that POLICY() listed, and reads NAME[:KEY=VALUE,...]. */
#include "policy/pool.h"

static struct policy_listing *listings; /* in order of name */

void policy_list(struct policy_listing *listing)
{
    struct policy_listing **place = &listings;

    while (*place && __builtin_strcmp((*place)->policy->name, listing->policy->name) < 0)
        place = &(*place)->next;
    listing->next = *place;
    *place = listing;
}

const struct policy *policy_at(unsigned index)
{
    const struct policy_listing *listing = listings;

    while (listing && index-- > 0)
        listing = listing->next;
    return listing ? listing->policy : NULL;
}

static int lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Steps over `word`, in either case, if the text has it next and then ends or has a separator. */
static bool take_word(const char **text, const char *word)
{
    const char *rest = *text;
    while (*word && lower_case(*rest) == lower_case(*word)) {
        rest++;
        word++;
    }
    if (*word || (*rest && *rest != ':' && *rest != ',' && *rest != '='))
        return false;
    *text = rest;
    return true;
}

static const struct policy *take_policy(const char **text)
{
    for (const struct policy_listing *listing = listings; listing; listing = listing->next)
        if (take_word(text, listing->policy->name))
            return listing->policy;
    return NULL;
}

/* Steps over a unit of time. Returns it in microseconds, or 0 if there is none. */
static uint32_t take_unit(const char **text)
{
    if (take_word(text, "us"))
        return 1;
    if (take_word(text, "ms"))
        return 1000;
    return take_word(text, "s") ? 1000000 : 0;
}

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* Reads the VALUE of KEY=VALUE. Returns NULL, or what is wrong with it. */
static const char *take_value(const char **text, const struct policy_parameter *parameter,
                              bool for_replay, uint32_t *value)
{
    if (!is_digit(**text))
        return "the value must be a whole number";
    uint64_t number = 0;
    while (is_digit(**text) && number <= UINT32_MAX)
        number = number * 10 + (uint64_t)(*(*text)++ - '0');

    uint32_t unit = parameter->is_time ? take_unit(text) : 0;
    if (unit && for_replay)
        return "a replay counts time in references, with no unit";
    if (unit)
        number *= unit;

    if (number > parameter->maximum)
        return "the value is too large";
    if (**text && **text != ',')
        return "the value must be a whole number";
    if (number < parameter->minimum)
        return "the value is too small";
    *value = (uint32_t)number;
    return NULL;
}

/* Reads one KEY=VALUE into `choice`. Returns NULL, or what is wrong with it. */
static const char *take_setting(const char **text, struct policy_choice *choice, bool for_replay)
{
    for (unsigned i = 0; i < POLICY_PARAMETERS; i++) {
        const struct policy_parameter *parameter = &choice->policy->parameters[i];
        if (!parameter->name || !take_word(text, parameter->name))
            continue;
        if (*(*text)++ != '=')
            return "a parameter is written KEY=VALUE";
        return take_value(text, parameter, for_replay, &choice->parameter[i]);
    }
    return "unknown parameter";
}

const char *policy_choose(struct policy_choice *choice, const char *text, bool for_replay)
{
    struct policy_choice read = {.policy = take_policy(&text)};
    if (!read.policy || (*text && *text != ':'))
        return "unknown policy";
    if (!read.policy->loaded || !read.policy->removed || !read.policy->victim)
        return "its file lacks one of the hooks loaded, removed and victim";
    if (read.policy->needs_future && !for_replay)
        return "it needs to know every future reference, which only a replay does";

    for (unsigned i = 0; i < POLICY_PARAMETERS; i++) {
        const struct policy_parameter *parameter = &read.policy->parameters[i];
        read.parameter[i] = for_replay ? parameter->replay_preset : parameter->preset;
    }
    while (*text) {
        text++; /* the colon, or a comma */
        const char *problem = take_setting(&text, &read, for_replay);
        if (problem)
            return problem;
    }
    *choice = read;
    return NULL;
}
