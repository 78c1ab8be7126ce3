#include "options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "catalog.h"
#include "input/state.h"

static const struct option known_options[] = {
    {"policy", required_argument, NULL, 'p'},
    {"frames", required_argument, NULL, 'n'},
    {"tick", required_argument, NULL, 't'},
    {"load-bit", required_argument, NULL, 'l'},
    {"tie", required_argument, NULL, 'i'},
    {"no-fill-faults", no_argument, NULL, 'u'},
    {"preload", required_argument, NULL, 'r'},
    {"start", required_argument, NULL, 'a'},
    {"start-columns", required_argument, NULL, 'A'},
    {"hand", required_argument, NULL, 'h'},
    {"now", required_argument, NULL, 'O'},
    {"memory-ns", required_argument, NULL, 'm'},
    {"disk-ns", required_argument, NULL, 'd'},
    {"json", no_argument, NULL, 'j'},
    {"table", no_argument, NULL, 'T'},
    {"totals", no_argument, NULL, 'N'},
    {"state", no_argument, NULL, 'S'},
    {"steps", no_argument, NULL, 's'},
    {"opt", no_argument, NULL, 'o'},
    {"stack-distances", no_argument, NULL, 'D'},
    {"working-set", required_argument, NULL, 'W'},
    {"width", required_argument, NULL, 'w'},
    {"file", required_argument, NULL, 'f'},
    {"format", required_argument, NULL, 'F'},
    {"columns", required_argument, NULL, 'C'},
    {"skip", required_argument, NULL, 'K'},
    {"page-size", required_argument, NULL, 'P'},
    {"kernel-socket", required_argument, NULL, 'k'},
    {"list", no_argument, NULL, 'L'},
    {"check", required_argument, NULL, 'c'},
    {0},
};

static uint64_t number(const char *text, uint64_t lowest, uint64_t highest)
{
    char *end = NULL;
    unsigned long long value = strtoull(text, &end, 10);
    if (end == text || *end || value < lowest || value > highest)
        fail(EXIT_USAGE, "'%s' is not a whole number from %llu to %llu", text,
             (unsigned long long)lowest, (unsigned long long)highest);
    return value;
}

static void add_policy(struct options *options, const char *text, bool is_one_of_all)
{
    struct named_choice named = {.text = text, .is_one_of_all = is_one_of_all};
    catalog_choose(&named.choice, text, true);
    array_append(options->policies, named);
}

static void add_policies(struct options *options, const char *text)
{
    if (strcmp(text, "all") != 0) {
        add_policy(options, text, false);
        return;
    }
    for (unsigned i = 0; policy_at(i); i++)
        add_policy(options, policy_at(i)->name, true);
}

static void take_option(struct options *options, int letter, const char *value)
{
    // clang-format off
    switch (letter) {
    case 'p': add_policies(options, value); break;
    case 'n': array_append(options->frames, number(value, 1, INPUT_MAX_PAGES)); break;
    case 't': options->tick = number(value, 1, INPUT_MAX_REFERENCES); break;
    case 'l': options->load_bit = number(value, 0, 1); break;
    case 'i': options->tie = number(value, 0, 2); break;
    case 'u': options->no_fill_faults = true; break;
    case 'r': options->preload = value; break;
    case 'a': options->start = value; break;
    case 'A': options->start_columns = value; break;
    case 'h': options->hand = value; break;
    case 'O': options->now = number(value, 1, STATE_LATEST_TIME); break;
    case 'm': options->memory_ns = number(value, 0, UINT64_MAX); break;
    case 'd': options->disk_ns = number(value, 0, UINT64_MAX); break;
    case 'j': options->json = true; break;
    case 'T': options->table = true; break;
    case 'N': options->totals = true; break;
    case 'S': options->state = true; break;
    case 's': options->steps = true; break;
    case 'o': options->opt = true; break;
    case 'D': options->stack_distances = true; break;
    case 'W': options->working_set_window = number(value, 1, INPUT_MAX_REFERENCES); break;
    case 'w': options->width = number(value, 1, INT32_MAX); break;
    case 'f': options->file = value; break;
    case 'F': options->input.format = value; break;
    case 'C': options->input.columns = value; break;
    case 'K': options->input.skip = number(value, 0, UINT32_MAX); break;
    case 'P': options->input.page_size = number(value, 1, UINT64_MAX); break;
    case 'k': options->kernel_socket = number(value, 0, INT32_MAX); break;
    case 'L': options->list = true; break;
    case 'c': options->check = value; break;
    default: fail(EXIT_USAGE, "run the simulator as `faultline sim`, which has --help");
    }
    // clang-format on
}

static void apply_tie(struct options *options)
{
    bool applies = false;
    for (size_t i = 0; i < options->policies.count; i++) {
        struct policy_choice *choice = &options->policies.at[i].choice;
        for (unsigned j = 0; j < POLICY_PARAMETERS; j++) {
            const struct policy_parameter *parameter = &choice->policy->parameters[j];
            if (parameter_is_tie(parameter) && (uint32_t)options->tie <= parameter->maximum) {
                choice->parameter[j] = options->tie;
                applies = true;
            }
        }
    }
    if (!applies)
        fail(EXIT_USAGE, "--tie is for the policies that count: lfu, lfu-perfect and mfu, and "
                         "aging with fifo or frame");
}

void options_read(struct options *options, int count, char **words)
{
    *options = (struct options){
        .load_bit = 1,
        .tie = -1,
        .memory_ns = 100,
        .disk_ns = 10e6,
        .width = 80,
        .kernel_socket = -1,
    };
    for (int letter; (letter = getopt_long(count, words, "", known_options, NULL)) != -1;)
        take_option(options, letter, optarg);
    options->words = words + optind;
    options->word_count = count - optind;
    if (options->policies.count == 0)
        add_policy(options, "clock", false);
    if (options->tie >= 0)
        apply_tie(options);
}

void options_free(struct options *options)
{
    free(options->policies.at);
    free(options->frames.at);
}
