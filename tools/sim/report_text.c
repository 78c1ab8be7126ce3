/* The totals of one run, or a comparison of several. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "report.h"

struct time_text {
    char text[32];
};

static struct time_text format_time(double nanoseconds)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    size_t unit = 0;
    for (; nanoseconds >= 1000 && unit < 3; unit++)
        nanoseconds /= 1000;
    struct time_text time;
    snprintf(time.text, sizeof(time.text), "%.6g %s", nanoseconds, units[unit]);
    return time;
}

static __attribute__((format(printf, 2, 3))) void add(struct title *title, const char *format, ...)
{
    size_t used = strlen(title->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(title->text + used, sizeof(title->text) - used, format, arguments);
    va_end(arguments);
}

struct title report_title(const struct report *report, const struct result *result)
{
    static const char *const ties[] = {"the page loaded first", "the lowest frame",
                                       "the least recently used page"};
    const struct policy_choice *choice = &result->policy->choice;
    const struct policy *policy = choice->policy;
    const char *tie = NULL;
    struct title title = {""};

    add(&title, "%s", policy->name);
    for (unsigned i = 0; i < POLICY_PARAMETERS && policy->parameters[i].name; i++) {
        const struct policy_parameter *parameter = &policy->parameters[i];
        if (!parameter_is_tie(parameter) || parameter->maximum > 2)
            add(&title, "%c%s=%u", i == 0 ? ':' : ',', parameter->name, choice->parameter[i]);
        else if (choice->parameter[i] != parameter->replay_preset)
            tie = ties[choice->parameter[i]];
    }
    if (result->unlimited)
        add(&title, ", no limit on frames");
    else
        add(&title, ", %u frame%s", result->settings.frames, plural(result->settings.frames));
    if (policy->tick && !policy->sizes_itself && result->settings.tick)
        add(&title, ", a tick every %u reference%s", result->settings.tick,
            plural(result->settings.tick));
    if (!result->settings.load_bit)
        add(&title, ", accessed bit 0 after a load");
    if (tie)
        add(&title, ", a tie goes to %s", tie);
    if (report->options->start && policy->starts_from && strstr(policy->starts_from, "now"))
        add(&title, ", from time %u", report->string->start.now);
    return title;
}

/* Returns whether any page went. */
static bool print_victims(const struct report *report, const struct result *result)
{
    size_t count = 0;
    for (size_t i = 0; i < result->departures.count; i++) {
        char label[INPUT_LABEL_SIZE];
        if (result->departures.at[i].evicted)
            printf("%s%s", count++ ? "," : "",
                   input_page_label(report->string->input, result->departures.at[i].page, label));
    }
    printf("%s", count ? "" : "none");
    return count > 0;
}

static void print_access_time(const struct report *report, const struct result *result)
{
    const struct options *options = report->options;
    double faults = result->total[TOTAL_FAULTS];
    double writebacks = result->total[TOTAL_WRITEBACKS];

    printf("access time  %s = %s + %.4g x %s",
           format_time(result_access_time(result, options, faults)).text,
           format_time(options->memory_ns).text, result_rate(result, faults),
           format_time(options->disk_ns).text);
    if (writebacks > 0)
        printf("; %s with the write-backs",
               format_time(result_access_time(result, options, faults + writebacks)).text);
    putchar('\n');
}

static void print_totals(const struct report *report, const struct result *result)
{
    uint32_t pages = references_own_pages(report->string);
    uint32_t compulsory = references_new_pages(report->string) - result->uncounted;
    uint32_t faults = result_faults(result);
    const char *reason = result->policy->choice.policy->reason;

    if (report_names_victim(report->string) && result->settings.detail != REPLAY_TOTALS) {
        printf("victim       ");
        if (print_victims(report, result) && reason)
            printf(", because %s", reason);
        putchar('\n');
    }
    printf("references   %u, to %u page%s\n", report->string->count, pages, plural(pages));
    printf("hits         %u (%.2f%%)\n", result_hits(result),
           100 * result_rate(result, result_hits(result)));
    printf("faults       %u (%u compulsory, %u capacity)\n", faults, compulsory,
           faults - compulsory);
    if (report->options->no_fill_faults)
        printf("not counted  %u, which filled free frames\n", result->uncounted);
    printf("write-backs  %u\n", result->total[TOTAL_WRITEBACKS]);
    if (result->policy->choice.policy->sizes_itself)
        printf("frames used  %.2f on average, %u at most\n", result_mean_resident(result),
               result->total[TOTAL_PEAK_RESIDENT]);
    if (result->knows_opt)
        printf("OPT          %u fault%s\n", result->opt_faults, plural(result->opt_faults));
    print_access_time(report, result);
}

static void print_comparison_row(const struct report *report, const struct result *result,
                                 int name_width)
{
    uint32_t faults = result_faults(result);
    printf("%-*s", name_width, result->policy->text);
    if (result->unlimited)
        printf(" %6.1f~", result_mean_resident(result));
    else
        printf(" %6u ", result->settings.frames);
    printf(" %9u %8.2f%% %12u", faults, 100 * result_rate(result, result_hits(result)),
           result->total[TOTAL_WRITEBACKS]);
    if (result->opt_faults)
        printf(" %7.2f", (double)faults / result->opt_faults);
    else
        printf(" %7s", "-");
    printf(
        " %12s",
        format_time(result_access_time(result, report->options, result->total[TOTAL_FAULTS])).text);
    if (report_names_victim(report->string) && !report->options->totals) {
        printf("  ");
        print_victims(report, result);
    }
    putchar('\n');
}

static void print_comparison(const struct report *report)
{
    int name_width = strlen("policy");
    bool any_unlimited = false;
    for (size_t i = 0; i < report->count; i++) {
        int length = (int)strlen(report->results[i].policy->text);
        name_width = length > name_width ? length : name_width;
        any_unlimited |= report->results[i].unlimited;
    }

    uint32_t references = report->string->count, pages = references_own_pages(report->string);
    uint32_t compulsory = references_new_pages(report->string);
    bool has_victims = report_names_victim(report->string) && !report->options->totals;
    printf("%u reference%s to %u page%s, so %u compulsory fault%s\n\n", references,
           plural(references), pages, plural(pages), compulsory, plural(compulsory));
    printf("%-*s %6s  %9s %9s %12s %7s %12s%s\n", name_width, "policy", "frames", "faults",
           "hit rate", "write-backs", "x OPT", "access time", has_victims ? "  victim" : "");
    for (size_t i = 0; i < report->count; i++)
        print_comparison_row(report, &report->results[i], name_width);

    printf("\naccess time = %s + fault rate x %s\n", format_time(report->options->memory_ns).text,
           format_time(report->options->disk_ns).text);
    if (report->options->no_fill_faults)
        printf("faults: without those that filled free frames\n");
    if (any_unlimited)
        printf("~ on average: the policy has no limit on frames unless --frames sets one\n");
}

void report_text(const struct report *report)
{
    for (size_t i = 0; i < report->count; i++) {
        const struct result *result = &report->results[i];
        bool has_table = result->settings.detail == REPLAY_FRAMES;
        if (has_table || report->count == 1)
            printf("%s\n\n", report_title(report, result).text);
        if (has_table)
            report_table(report, result);
    }
    if (report->count == 1)
        print_totals(report, &report->results[0]);
    else
        print_comparison(report);
    report_locality_text(report);
}
