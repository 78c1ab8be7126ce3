#include "on_kernel.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#define NO_PAGE UINT32_MAX

/* Each run has its own copy of the string in the guest's memory. */
enum { MOST_ITEMS = 2 * REPLAY_MAX_REFERENCES };

/*
 * Where each page is in the guest's memory, counted in pages from REPLAY_BASE. If the numbers are
 * small enough, page 7 is in place 7, which is what one expects to see in GDB.
 */
struct layout {
    uint32_t place_of[REPLAY_MAX_PAGES];
    uint32_t page_at[REPLAY_MAX_PAGES];
    uint32_t places;
};

static void lay_out(struct layout *layout, const struct references *string)
{
    uint32_t pages = references_pages(string);
    bool numbers_fit = true;
    for (uint32_t page = 0; page < pages; page++)
        numbers_fit &= input_page_number(string->input, page) < REPLAY_MAX_PAGES;

    for (uint32_t place = 0; place < REPLAY_MAX_PAGES; place++)
        layout->page_at[place] = NO_PAGE;
    for (uint32_t page = 0; page < pages; page++) {
        uint32_t place = numbers_fit ? input_page_number(string->input, page) : page;
        layout->place_of[page] = place;
        layout->page_at[place] = page;
        if (place >= layout->places)
            layout->places = place + 1;
    }
}

static void send_summary(FILE *driver, const struct result *results, size_t count,
                         const struct references *string, const struct layout *layout)
{
    fprintf(driver, "{\"base\": %u, \"references\": %u, \"runs\": [", REPLAY_BASE, string->count);
    for (size_t i = 0; i < count; i++)
        fprintf(driver, "%s[\"%s\", %u]", i ? ", " : "", results[i].policy->text,
                results[i].settings.frames);

    fputs("], \"labels\": {", driver);
    for (uint32_t page = 0; page < references_pages(string); page++) {
        char label[INPUT_LABEL_SIZE];
        fprintf(driver, "%s\"%u\": \"%s\"", page ? ", " : "", layout->place_of[page],
                input_page_label(string->input, page, label));
    }
    fputs("}, \"start_frames\": {", driver);
    for (size_t row = 0; row < string->start.count; row++) {
        char label[INPUT_LABEL_SIZE];
        fprintf(driver, "%s\"%s\": %u", row ? ", " : "",
                input_page_label(string->input, string->start.pages[row], label),
                start_frame_number(&string->start, row));
    }
    fputs("}}\n", driver);
}

static void send_items(FILE *driver, const uint32_t *items, size_t count,
                       const struct layout *layout)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t item = items[i], kind = item & REPLAY_KIND_MASK;
        if (!(kind & REPLAY_TICK) || kind == REPLAY_CLEAR)
            item = kind | layout->place_of[item & REPLAY_PAGE_MASK];
        fwrite(&item, sizeof(item), 1, driver);
    }
}

/* From the parameters, and not the user's text, since --tie may have changed one. */
static void name_policy(char text[REPLAY_POLICY_SIZE], const struct policy_choice *choice)
{
    const struct policy *policy = choice->policy;
    snprintf(text, REPLAY_POLICY_SIZE, "%s", policy->name);
    for (unsigned i = 0; i < POLICY_PARAMETERS && policy->parameters[i].name; i++) {
        size_t used = strlen(text);
        if (choice->parameter[i] != policy->parameters[i].replay_preset)
            snprintf(text + used, REPLAY_POLICY_SIZE - used, "%c%s=%u",
                     strchr(text, ':') ? ',' : ':', policy->parameters[i].name,
                     choice->parameter[i]);
    }
}

static void send_script(FILE *driver, const struct result *result, struct references *string,
                        const struct layout *layout)
{
    const struct prelude *prelude = &result->prelude;
    bool needs_future = result->policy->choice.policy->needs_future;
    struct replay_script script = {
        .version = REPLAY_VERSION,
        .settings = result->settings,
        .pages = layout->places,
        .items = prelude->items.count + string->items.count,
        .next_uses = needs_future ? prelude->next_uses.count + string->count : 0,
    };
    name_policy(script.policy, &result->policy->choice);
    fwrite(&script, sizeof(script), 1, driver);

    send_items(driver, prelude->items.at, prelude->items.count, layout);
    send_items(driver, string->items.at, string->items.count, layout);
    if (prelude->next_uses.count > 0)
        fwrite(prelude->next_uses.at, sizeof(uint32_t), prelude->next_uses.count, driver);
    if (needs_future)
        fwrite(references_next_uses(string), sizeof(uint32_t), string->count, driver);
}

/* Reads the records of one run. False if they stop short or make no sense. */
static bool receive_run(FILE *driver, struct result *result, const struct layout *layout)
{
    struct replay_record record;
    do {
        if (fread(&record, sizeof(record), 1, driver) != 1)
            return false;
        if (record.kind <= RECORD_FRAME) {
            if (record.value >= REPLAY_MAX_PAGES || layout->page_at[record.value] == NO_PAGE)
                return false;
            record.value = layout->page_at[record.value];
        }
        if (!result_take(result, record))
            return false;
    } while (record.kind != RECORD_END_OF_RUN);
    return true;
}

void run_on_kernel(int socket, struct result *results, size_t count, struct references *string)
{
    if ((uint64_t)count * string->items.count > MOST_ITEMS)
        fail(EXIT_USAGE,
             "%zu runs of %u references are more than the %d that one replay takes in all; "
             "`faultline sim` has no such limit",
             count, string->count, MOST_ITEMS);

    FILE *to_driver = fdopen(dup(socket), "wb");
    FILE *from_driver = fdopen(socket, "rb");
    if (!to_driver || !from_driver)
        fail(EXIT_MACHINE_FAILED, "descriptor %d does not lead to the driver", socket);

    struct layout *layout = allocate(1, sizeof(*layout));
    lay_out(layout, string);
    send_summary(to_driver, results, count, string, layout);
    for (size_t i = 0; i < count; i++)
        send_script(to_driver, &results[i], string, layout);
    fclose(to_driver);
    shutdown(socket, SHUT_WR);

    for (size_t i = 0; i < count; i++) {
        if (!receive_run(from_driver, &results[i], layout) ||
            results[i].total[TOTAL_REFERENCES] != string->count)
            fail(EXIT_MACHINE_FAILED, "the kernel's record of the replay under %s is incomplete",
                 results[i].policy->text);
    }
    fclose(from_driver);
    free(layout);
}
