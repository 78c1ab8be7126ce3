#include "catalog.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "json.h"
#include "replay/script.h"
#include "support.h"

static void print_parameter(const struct policy_parameter *parameter)
{
    json_open(NULL, '{');
    json_text("name", parameter->name);
    json_text("summary", parameter->summary);
    json_number("minimum", parameter->minimum);
    json_number("maximum", parameter->maximum);
    json_number("preset", parameter->preset);
    json_number("replay_preset", parameter->replay_preset);
    json_flag("is_time", parameter->is_time);
    json_close('}');
}

void catalog_print(void)
{
    json_open(NULL, '[');
    const struct policy *policy;
    for (unsigned i = 0; (policy = policy_at(i)); i++) {
        json_open(NULL, '{');
        json_text("name", policy->name);
        json_text("summary", policy->summary);
        json_text("reason", policy->reason);
        json_text("starts_from", policy->starts_from);
        json_flag("needs_future", policy->needs_future);
        json_flag("sizes_itself", policy->sizes_itself);
        json_open("parameters", '[');
        for (unsigned j = 0; j < POLICY_PARAMETERS && policy->parameters[j].name; j++)
            print_parameter(&policy->parameters[j]);
        json_close(']');
        json_close('}');
    }
    json_close(']');
    putchar('\n');
}

/* The policy that `text` begins with, or NULL. */
static const struct policy *policy_named_in(const char *text)
{
    size_t length = strcspn(text, ":");
    const struct policy *policy;
    for (unsigned i = 0; (policy = policy_at(i)); i++) {
        if (strlen(policy->name) == length && strncasecmp(policy->name, text, length) == 0)
            break;
    }
    return policy;
}

static void advise_on_names(FILE *advice)
{
    if (!policy_at(0))
        fputs("this tree has none in kernel/policy/, so leave --policy out", advice);
    for (unsigned i = 0; policy_at(i); i++)
        fprintf(advice, "%s %s", i == 0 ? "the policies are" : ",", policy_at(i)->name);
}

static void advise_on_parameters(FILE *advice, const struct policy *policy, bool for_replay)
{
    fprintf(advice, "%s takes%s", policy->name, policy->parameters[0].name ? "" : " no parameters");
    for (unsigned i = 0; i < POLICY_PARAMETERS && policy->parameters[i].name; i++) {
        const struct policy_parameter *parameter = &policy->parameters[i];
        fprintf(advice, "%s %s=N, from %u to %u", i == 0 ? "" : " and", parameter->name,
                parameter->minimum, parameter->maximum);
        if (parameter->is_time)
            fputs(for_replay ? " references" : " microseconds (or write 500us, 20ms, 1s)", advice);
    }
}

void catalog_choose(struct policy_choice *choice, const char *text, bool for_replay)
{
    if (strlen(text) >= REPLAY_POLICY_SIZE)
        fail(EXIT_USAGE, "--policy takes at most %d characters", REPLAY_POLICY_SIZE - 1);
    const char *problem = policy_choose(choice, text, for_replay);
    if (!problem)
        return;

    char *advice_text = NULL;
    size_t length = 0;
    FILE *advice = open_memstream(&advice_text, &length);
    const struct policy *policy = policy_named_in(text);
    if (!policy)
        advise_on_names(advice);
    else if (policy->needs_future && !for_replay)
        fputs("use `faultline replay` or `faultline sim`, on a string or a trace", advice);
    else
        advise_on_parameters(advice, policy, for_replay);
    fclose(advice);
    fail(EXIT_USAGE, "--policy '%s': %s; %s", text, problem, advice_text);
}
