#include "result.h"

#include <stdlib.h>

static void take_departure(struct result *result, struct replay_record record)
{
    array_append(result->departures, (struct departure){
                                         .page = record.value,
                                         .evicted = record.kind != RECORD_CLEANED,
                                         .written = record.kind != RECORD_DROPPED,
                                     });
    result->open.departures.end++;
}

/* Takes in a RECORD_BITS or a RECORD_STATE. */
static bool describe_resident(struct result *result, struct replay_record record)
{
    if (result->residents.count == 0)
        return false;
    struct resident *resident = &result->residents.at[result->residents.count - 1];
    if (record.kind == RECORD_BITS)
        resident->bits = record.value;
    else if (resident->state_count < FRAME_STATE_WORDS)
        resident->state[resident->state_count++] = record.value;
    return true;
}

static void end_step(struct result *result, uint32_t frames_used)
{
    struct step *step = &result->open;
    step->frames_used = frames_used;
    if (step->kind == RECORD_START)
        result->start = *step;
    else
        array_append(result->steps, *step);
    step->departures.first = step->departures.end;
    step->residents.first = step->residents.end;
}

bool result_take(struct result *result, struct replay_record record)
{
    switch (record.kind) {
    case RECORD_HIT:
    case RECORD_FAULT:
    case RECORD_TICK:
    case RECORD_START:
        result->open.kind = record.kind;
        result->open.page = record.value;
        return true;
    case RECORD_DROPPED:
    case RECORD_WRITTEN:
    case RECORD_CLEANED:
        take_departure(result, record);
        return true;
    case RECORD_FRAME:
        array_append(result->residents, (struct resident){.page = record.value});
        result->open.residents.end++;
        return true;
    case RECORD_BITS:
    case RECORD_STATE:
        return describe_resident(result, record);
    case RECORD_END_OF_STEP:
        end_step(result, record.value);
        return true;
    case RECORD_TOTAL:
        if (result->total_count == REPLAY_TOTAL_COUNT)
            return false;
        result->total[result->total_count++] = record.value;
        return true;
    case RECORD_END_OF_RUN:
        return result->total_count == REPLAY_TOTAL_COUNT;
    default:
        return false;
    }
}

static const struct input *sorted_input; /* qsort() passes nothing along to its comparison */

static int compare_departures(const void *left, const void *right)
{
    const struct departure *one = left, *other = right;
    uint64_t one_number = input_page_number(sorted_input, one->page);
    uint64_t other_number = input_page_number(sorted_input, other->page);
    if (one_number == other_number)
        return one->evicted - other->evicted;
    return one_number < other_number ? -1 : 1;
}

void result_sort_departures(struct result *result, const struct input *input)
{
    sorted_input = input;
    for (size_t i = 0; i < result->steps.count; i++) {
        struct span span = result->steps.at[i].departures;
        if (span.end - span.first > 1)
            qsort(result->departures.at + span.first, span.end - span.first,
                  sizeof(struct departure), compare_departures);
    }
}

void result_leave_out_fills(struct result *result, uint32_t start)
{
    uint32_t peak = result->total[TOTAL_PEAK_RESIDENT];
    result->uncounted = peak > start ? peak - start : 0;
    for (size_t i = 0; i < result->steps.count; i++) {
        result->steps.at[i].is_uncounted = result->steps.at[i].frames_used > start;
        start += result->steps.at[i].is_uncounted;
    }
}

void result_free(struct result *result)
{
    free(result->prelude.items.at);
    free(result->prelude.next_uses.at);
    free(result->steps.at);
    free(result->departures.at);
    free(result->residents.at);
}

double result_mean_resident(const struct result *result)
{
    uint64_t high = result->total[TOTAL_RESIDENT_HIGH];
    return result_rate(result, (double)(high << 32 | result->total[TOTAL_RESIDENT_LOW]));
}

double result_access_time(const struct result *result, const struct options *options,
                          double transfers)
{
    return options->memory_ns + result_rate(result, transfers) * options->disk_ns;
}
