/* The report as one JSON object. docs/replay.md lists its keys. */
#include <stdio.h>

#include "json.h"
#include "placing.h"
#include "report.h"

enum { REPORT_VERSION = 1 };

static void write_page(const struct report *report, const char *key, uint32_t page)
{
    char label[INPUT_LABEL_SIZE];
    json_text(key, input_page_label(report->string->input, page, label));
}

/* A number for which 0 stands for "none". */
static void write_optional(const char *key, uint64_t value)
{
    if (value)
        json_number(key, value);
    else
        json_null(key);
}

static void write_settings(const struct result *result)
{
    const struct policy_choice *choice = &result->policy->choice;
    json_text("policy", result->policy->text);
    json_open("parameters", '{');
    for (unsigned i = 0; i < POLICY_PARAMETERS && choice->policy->parameters[i].name; i++)
        json_number(choice->policy->parameters[i].name, choice->parameter[i]);
    json_close('}');
    write_optional("frames", result->unlimited ? 0 : result->settings.frames);
    json_number("load_bit", result->settings.load_bit);
    write_optional("tick", result->settings.tick);
}

static void write_totals(const struct report *report, const struct result *result)
{
    uint32_t faults = result->total[TOTAL_FAULTS],
             compulsory = references_new_pages(report->string);
    json_number("hits", result_hits(result));
    json_number("faults", result_faults(result));
    if (report->options->no_fill_faults)
        json_number("fill_faults", result->uncounted);
    json_number("writebacks", result->total[TOTAL_WRITEBACKS]);
    json_fraction("hit_rate", result_rate(result, result_hits(result)));
    json_number("compulsory", compulsory - result->uncounted);
    json_number("capacity", faults - compulsory);
    json_number("evictions", result->total[TOTAL_EVICTIONS]);
    json_number("peak_resident", result->total[TOTAL_PEAK_RESIDENT]);
    json_fraction("mean_resident", result_mean_resident(result));
    if (result->knows_opt)
        json_number("opt_faults", result->opt_faults);
    else
        json_null("opt_faults");
    json_fraction("access_time_ns", result_access_time(result, report->options, faults));
}

static void write_departures(const struct report *report, const struct result *result,
                             struct span span, bool victims)
{
    json_open(victims ? "victims" : "written", '[');
    for (size_t i = span.first; i < span.end; i++) {
        const struct departure *departure = &result->departures.at[i];
        if (victims ? departure->evicted : departure->written)
            write_page(report, NULL, departure->page);
    }
    json_close(']');
}

static void write_residents(const struct report *report, const struct result *result,
                            const char *key, struct span span)
{
    const struct policy *policy = result->policy->choice.policy;
    json_open(key, '[');
    for (size_t i = span.first; i < span.end; i++) {
        const struct resident *resident = &result->residents.at[i];
        json_open(NULL, '{');
        write_page(report, "page", resident->page);
        if (result->settings.detail == REPLAY_FRAMES)
            json_number("frame", start_frame_number(&report->string->start, resident->row));
        json_flag("accessed", resident->bits & REPLAY_ACCESSED);
        json_flag("dirty", resident->bits & REPLAY_DIRTY);
        json_flag("hand", resident->bits & REPLAY_HAND);
        json_open("state", '{');
        for (unsigned word = 0; word < FRAME_STATE_WORDS && policy->frame_state[word]; word++)
            json_number(policy->frame_state[word], resident->state[word]);
        json_close('}');
        json_close('}');
    }
    json_close(']');
}

static void write_step(const struct report *report, const struct result *result,
                       const struct step *step, uint32_t reference)
{
    json_open(NULL, '{');
    if (step->kind == RECORD_TICK)
        json_null("page");
    else
        write_page(report, "page", step->page);
    json_flag("fault", step->kind == RECORD_FAULT);
    write_departures(report, result, step->departures, true);
    write_departures(report, result, step->departures, false);
    json_number("resident", step->frames_used);
    if (result->settings.detail == REPLAY_FRAMES)
        write_residents(report, result, "frames", step->residents);
    if (result->settings.detail == REPLAY_FRAMES && step->kind != RECORD_TICK &&
        input_page_size(report->string->input)) {
        struct translation it = translate(report->string, reference, step);
        json_number("address", it.address);
        json_number("offset", it.offset);
        json_number("physical", it.physical);
    }
    json_close('}');
}

static void write_run(const struct report *report, const struct result *result)
{
    write_settings(result);
    json_number("references", report->string->count);
    write_totals(report, result);
    if (result->settings.detail == REPLAY_TOTALS)
        return;

    write_departures(report, result, (struct span){0, result->departures.count}, true);
    if (report->string->start.table)
        write_residents(report, result, "start", result->start.residents);
    write_residents(report, result, "final", result->open.residents);
    if (report->options->steps || result->settings.detail == REPLAY_FRAMES) {
        json_open("steps", '[');
        for (size_t i = 0, reference = 0; i < result->steps.count; i++) {
            write_step(report, result, &result->steps.at[i], reference);
            reference += result->steps.at[i].kind != RECORD_TICK;
        }
        json_close(']');
    }
    if (result->settings.detail == REPLAY_FRAMES)
        report_table(report, result);
}

void report_json(const struct report *report)
{
    json_open(NULL, '{');
    json_number("version", REPORT_VERSION);
    if (report->count == 1 && report->options->policies.count == 1) {
        write_run(report, &report->results[0]);
    } else {
        json_number("references", report->string->count);
        json_open("runs", '[');
        for (size_t i = 0; i < report->count; i++) {
            json_open(NULL, '{');
            write_run(report, &report->results[i]);
            json_close('}');
        }
        json_close(']');
    }
    json_number("pages", references_own_pages(report->string));
    json_text("format", input_format_name(report->string->input));
    write_optional("page_size", input_page_size(report->string->input));
    report_locality_json(report);
    json_close('}');
    putchar('\n');
}
