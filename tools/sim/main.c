/*
 * The program behind `faultline sim` and `faultline replay`. It reads a reference string, has it
 * run by the simulator or by the kernel, and prints the report.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "catalog.h"
#include "on_kernel.h"
#include "placing.h"
#include "plan.h"
#include "report.h"
#include "simulate.h"

static uint32_t faults_of_opt(const struct options *options, struct references *string,
                              uint32_t frames)
{
    struct named_choice opt = {.text = "opt"};
    catalog_choose(&opt.choice, opt.text, true);
    struct result result = {.policy = &opt, .settings = {.frames = frames, .load_bit = 1}};
    result.prelude = plan_prelude(string, opt.choice.policy, 1);
    simulate(&result, string);
    if (options->no_fill_faults)
        result_leave_out_fills(&result, string->start.count);
    result_free(&result);
    return result_faults(&result);
}

/* OPT runs once for each number of frames. */
static void compare_with_opt(const struct options *options, struct result *results, size_t count,
                             struct references *string)
{
    for (size_t i = 0; i < count; i++) {
        if (results[i].unlimited || results[i].knows_opt)
            continue;
        uint32_t faults = faults_of_opt(options, string, results[i].settings.frames);
        for (size_t j = i; j < count; j++) {
            if (results[j].settings.frames == results[i].settings.frames) {
                results[j].opt_faults = faults;
                results[j].knows_opt = true;
            }
        }
    }
}

static void run_and_report(const struct options *options)
{
    struct references string;
    references_open(&string, options);
    if (plan_needs_whole_string(options))
        references_read_all(&string);

    size_t count = 0;
    struct result *results = plan_runs(options, &string, &count);
    bool compares = plan_compares_with_opt(options, &string);
    if (options->kernel_socket >= 0) {
        run_on_kernel(options->kernel_socket, results, count, &string);
    } else {
        for (size_t i = 0; i < count; i++)
            simulate(&results[i], &string);
    }
    if (compares)
        compare_with_opt(options, results, count, &string);
    for (size_t i = 0; i < count; i++) {
        result_sort_departures(&results[i], string.input);
        if (results[i].settings.detail == REPLAY_FRAMES)
            place_pages(&results[i], &string);
        if (options->no_fill_faults)
            result_leave_out_fills(&results[i], string.start.count);
    }

    struct report report = {options, &string, results, count};
    if (options->json)
        report_json(&report);
    else
        report_text(&report);

    for (size_t i = 0; i < count; i++)
        result_free(&results[i]);
    free(results);
    references_close(&string);
}

int main(int argc, char **argv)
{
    struct options options;
    struct policy_choice choice;
    options_read(&options, argc, argv);
    if (options.list)
        catalog_print();
    else if (options.check)
        catalog_choose(&choice, options.check, false);
    else
        run_and_report(&options);
    options_free(&options);

    if (fflush(stdout) != 0 || ferror(stdout))
        fail(EXIT_USAGE, "cannot write the report: %s", strerror(errno));
    return 0;
}
