/* What the pager does, seen through its counters and its page tables. Run with --frames 32. */
#include "cases.h"
#include <faultline.h>

#define PAGES 200

/* The program's own code, data and stack are paged too, and add this much to a count at most. */
#define SLACK 16

/* A counter has risen by `count`, or a little more, since `before`. */
#define EXPECT_RISE(name, before, count)                                                           \
    EXPECT_IN(fl_counter_value(name) - (before), count, (count) + SLACK)

static const uint32_t table[PAGES * PAGE_WORDS] __attribute__((aligned(PAGE_SIZE))) = {1};

static struct fl_page page_info(const void *address)
{
    struct fl_page page;

    EXPECT_EQUAL(fl_get_page(0, address, &page), 0);
    return page;
}

static size_t count_in_state(const void *pages, size_t count, enum fl_page_state state)
{
    size_t found = 0;

    for (size_t i = 0; i < count; i++)
        found += page_info(page_at((void *)pages, i)).state == state;
    return found;
}

static void read_pages(const void *pages, size_t count)
{
    for (size_t i = 0; i < count; i++)
        peek(page_at((void *)pages, i));
}

/* Evicts every page that is not in use, with pages that need no write themselves. */
static void push_out(void)
{
    size_t count = 4 * fl_memory_now().frame_limit;
    void *pages = map_pages(count);

    read_pages(pages, count);
    munmap(pages, count * PAGE_SIZE);
}

/* Pages that are in memory and clean, and still have their slots. */
static char *clean_pages(size_t count, uint32_t key)
{
    char *pages = filled_pages(count, key);

    push_out();
    EXPECT_EQUAL(count_in_state(pages, count, FL_PAGE_SWAPPED), count);
    read_pages(pages, count);
    return pages;
}

static uint32_t lift_frame_limit(void)
{
    uint32_t limit = fl_memory_now().frame_limit;

    EXPECT_EQUAL(fl_set_frames(0), 0);
    return limit;
}

/* All three generations exist before any writes, and all have written before any checks. */
static void fork_three_generations(size_t count)
{
    char *pages = filled_pages(count, 0);
    struct gate born = gate_create(), written = gate_create(), check = gate_create();
    uint32_t generation = 1;

    while (generation < 3 && must_fork() == 0)
        generation++;
    if (generation < 3)
        gate_wait(born);
    gate_open(born);

    EXPECT(holds(pages, count, 0));
    fill(pages, count, generation);
    if (generation == 1) {
        gate_wait(written);
        gate_wait(written);
    } else {
        gate_open(written);
        gate_wait(check);
    }
    gate_open(check);
    EXPECT(holds(pages, count, generation));
    exit(generation < 3 ? wait_for(-1) : 0);
}

/* Cases */

static void a_page_gets_a_frame_when_first_touched(void)
{
    char *pages = map_pages(PAGES);
    uint64_t zero_fills = fl_counter_value("zero_fills");

    EXPECT_EQUAL(count_in_state(pages, PAGES, FL_PAGE_UNTOUCHED), PAGES);
    poke(page_at(pages, 5), 1);
    EXPECT_EQUAL(page_info(page_at(pages, 5)).state, FL_PAGE_RESIDENT);
    EXPECT_EQUAL(count_in_state(pages, PAGES, FL_PAGE_UNTOUCHED), PAGES - 1);
    fill(pages, PAGES, 1);
    EXPECT_RISE("zero_fills", zero_fills, PAGES - 1);
}

static void the_program_is_read_on_demand_and_never_swapped(void)
{
    push_out();
    uint64_t reads = fl_counter_value("file_reads"), writes = fl_counter_value("swap_outs");

    EXPECT_EQUAL(count_in_state(table, PAGES, FL_PAGE_UNTOUCHED), PAGES);
    read_pages(table, PAGES);
    read_pages(table, PAGES);
    EXPECT_IN(fl_counter_value("file_reads") - reads, 2 * PAGES, 2 * PAGES + 2 * SLACK);
    EXPECT_RISE("swap_outs", writes, 0);
    EXPECT_EQUAL(count_in_state(table, PAGES, FL_PAGE_SWAPPED), 0);
    EXPECT_EQUAL(peek(table), 1);
}

static void the_mmu_sets_accessed_and_dirty(void)
{
    char *page = map_pages(1);

    peek(page);
    EXPECT(page_info(page).present && page_info(page).accessed && !page_info(page).dirty);
    poke(page, 1);
    EXPECT(page_info(page).writable && page_info(page).dirty);
}

/* If the TLB kept the entry, the MMU would not set the bit again after the hand had cleared it. */
static void a_cleared_accessed_bit_is_set_again(void)
{
    enum { HOT = 8 };
    char *hot = filled_pages(HOT, 1), *cold = map_pages(PAGES);
    unsigned unnoticed = 0;

    for (size_t i = 0; i < PAGES; i++) {
        peek(page_at(cold, i));
        for (size_t page = 0; page < HOT; page++) {
            peek(page_at(hot, page));
            unnoticed += !page_info(page_at(hot, page)).accessed;
        }
    }
    EXPECT_IN(unnoticed, 0, SLACK); /* the kernel may clear a bit between our two steps */
}

static void pages_in_use_stay_in_memory(void)
{
    enum { HOT = 8, COLD = 10 * PAGES };
    char *hot = filled_pages(HOT, 1), *cold = map_pages(COLD);
    uint64_t swap_ins = fl_counter_value("swap_ins");

    for (size_t i = 0; i < COLD; i++) {
        peek(page_at(cold, i));
        read_pages(hot, HOT);
    }
    EXPECT(count_in_state(hot, HOT, FL_PAGE_RESIDENT) >= HOT - 1 && holds(hot, HOT, 1));
    /* Once a lap the hand finds every bit set and takes any page. FIFO would take all eight. */
    EXPECT_IN(fl_counter_value("swap_ins") - swap_ins, 0, COLD / 10);
}

static void a_clean_page_is_not_written_again(void)
{
    char *pages = clean_pages(PAGES, 1);
    uint64_t reads = fl_counter_value("swap_ins"), writes = fl_counter_value("swap_outs");

    EXPECT(holds(pages, PAGES, 1));
    EXPECT_RISE("swap_ins", reads, PAGES);
    EXPECT_RISE("swap_outs", writes, 0);
}

static void a_dirty_page_is_written_again(void)
{
    char *pages = clean_pages(PAGES, 1);
    uint64_t writes = fl_counter_value("swap_outs");

    for (size_t i = 0; i < PAGES; i++) {
        EXPECT(holds(page_at(pages, i), 1, 1)); /* so that the write itself takes no fault */
        fill(page_at(pages, i), 1, 2);
    }
    push_out();
    EXPECT_RISE("swap_outs", writes, PAGES);
    EXPECT(holds(pages, PAGES, 2));
}

static void the_kernels_write_makes_a_page_dirty(void)
{
    char *page = clean_pages(1, 1);
    struct gate gate = gate_create();

    write(gate.ends[1], "abcd", 4);
    EXPECT_EQUAL(read(gate.ends[0], page, 4), 4);
    push_out();
    EXPECT(memcmp(page, "abcd", 4) == 0);
}

static void dirtiness_outlives_the_entry_that_recorded_it(void)
{
    char *pages = clean_pages(2, 1);
    struct gate unmapped = gate_create();

    fill(pages, 2, 2);
    mprotect(pages, PAGE_SIZE, PROT_NONE);
    mprotect(pages, PAGE_SIZE, PROT_READ);
    if (must_fork() == 0) {
        gate_wait(unmapped);
        push_out();
        _exit(!holds(pages, 2, 2));
    }
    munmap(pages, 2 * PAGE_SIZE);
    gate_open(unmapped);
    EXPECT_EQUAL(wait_for(-1), 0);
}

static void fork_copies_only_what_is_written(void)
{
    uint32_t limit = lift_frame_limit();
    char *pages = filled_pages(PAGES, 1);
    uint64_t shared = fl_counter_value("fork_shared"), copies = fl_counter_value("cow_copies");

    if (must_fork() == 0) {
        EXPECT(page_info(pages).sharers == 2 && !page_info(pages).writable);
        EXPECT(holds(pages, PAGES, 1));
        fill(pages, PAGES / 4, 2);
        EXPECT(page_info(pages).sharers == 1 && page_info(pages).writable);
        _exit(0);
    }
    EXPECT_EQUAL(wait_for(-1), 0);
    EXPECT_IN(fl_counter_value("fork_shared") - shared, PAGES, PAGES + 2 * SLACK);
    EXPECT_RISE("cow_copies", copies, PAGES / 4);
    EXPECT(holds(pages, PAGES, 1));
    fl_set_frames(limit);
}

static void the_last_owner_takes_a_page_without_a_copy(void)
{
    uint32_t limit = lift_frame_limit();
    char *pages = filled_pages(PAGES, 1);
    uint32_t frame = page_info(pages).number;

    EXPECT_STATUS(_exit(0), 0);
    uint64_t copies = fl_counter_value("cow_copies");
    fill(pages, PAGES, 2);
    EXPECT_RISE("cow_copies", copies, 0);
    EXPECT_EQUAL(page_info(pages).number, frame);
    fl_set_frames(limit);
}

static void the_kernels_write_copies_a_shared_page(void)
{
    char *pages = filled_pages(PAGES, 1);
    struct gate gate = gate_create();

    /* The first page is in swap, and the last in memory. */
    for (size_t page = 0; page < PAGES; page += PAGES - 1) {
        char *address = page_at(pages, page);
        write(gate.ends[1], "abcd", 4);
        EXPECT_STATUS(EXPECT(read(gate.ends[0], address, 4) == 4 && *address == 'a'), 0);
    }
    EXPECT(holds(pages, PAGES, 1));
}

static void three_generations_fork_and_all_write(void)
{
    EXPECT_STATUS(fork_three_generations(2), 0);
    EXPECT_STATUS(fork_three_generations(PAGES), 0);
}

static void fork_reads_nothing_from_swap(void)
{
    char *pages = filled_pages(PAGES, 1);

    push_out();
    uint64_t reads = fl_counter_value("swap_ins");
    uint32_t slot = page_info(pages).number;
    EXPECT_STATUS(EXPECT(page_info(pages).number == slot && page_info(pages).sharers == 2), 0);
    EXPECT_RISE("swap_ins", reads, 0);
}

static void a_shared_page_takes_one_slot_one_write_and_one_read(void)
{
    uint32_t limit = lift_frame_limit();
    char *pages = filled_pages(PAGES, 1);
    struct gate turn = gate_create();

    if (must_fork() == 0) {
        gate_wait(turn);
        _exit(!holds(pages, PAGES, 1));
    }
    uint32_t slots = fl_memory_now().slots_used;
    uint64_t writes = fl_counter_value("swap_outs");
    EXPECT_EQUAL(fl_set_frames(limit), 0);
    push_out();
    EXPECT_EQUAL(count_in_state(pages, PAGES, FL_PAGE_SWAPPED), PAGES);
    EXPECT_RISE("swap_outs", writes, PAGES);
    EXPECT_IN(fl_memory_now().slots_used - slots, PAGES, PAGES + SLACK);

    lift_frame_limit();
    uint64_t reads = fl_counter_value("swap_ins");
    EXPECT(holds(pages, PAGES, 1));
    gate_open(turn);
    EXPECT_EQUAL(wait_for(-1), 0);
    EXPECT_RISE("swap_ins", reads, PAGES);
    fl_set_frames(limit);
}

static void the_same_addresses_hold_different_data(void)
{
    char *pages = map_pages(PAGES / 4);

    for (uint32_t key = 1; key <= 6; key++) {
        if (must_fork() > 0)
            continue;
        fill(pages, PAGES / 4, key);
        sleep_ms(20);
        _exit(!holds(pages, PAGES / 4, key));
    }
    for (int i = 0; i < 6; i++)
        EXPECT_EQUAL(wait_for(-1), 0);
}

static void fork_evict_write_and_exit_give_everything_back(void)
{
    struct fl_memory after[2];

    /* The first round leaves this process's own pages as every later round leaves them. */
    for (size_t round = 0; round < 6; round++) {
        EXPECT_STATUS(fork_three_generations(PAGES), 0);
        push_out();
        after[round > 0] = fl_memory_now();
        EXPECT_EQUAL(fl_audit(), 0);
    }
    EXPECT_EQUAL(after[1].kernel_frames, after[0].kernel_frames);
    EXPECT_IN((int)(after[1].slots_used - after[0].slots_used), -2, 2);
}

static void lowering_the_limit_evicts_at_once(void)
{
    uint32_t limit = lift_frame_limit();
    char *pages = filled_pages(PAGES, 1);

    EXPECT_ERROR(fl_set_frames(7), EINVAL);
    EXPECT_ERROR(fl_set_frames(UINT32_MAX), EINVAL);
    EXPECT_EQUAL(count_in_state(pages, PAGES, FL_PAGE_RESIDENT), PAGES);
    EXPECT_EQUAL(fl_set_frames(8), 0);
    EXPECT_IN(fl_memory_now().resident, 1, 8);
    EXPECT(holds(pages, PAGES, 1));
    fl_set_frames(limit);
}

static void what_is_not_offered_is_refused(void)
{
    EXPECT_ERROR(mmap(NULL, PAGE_SIZE, READ_WRITE, ANONYMOUS | 0x100 /* GROWSDOWN */, -1, 0),
                 EINVAL);
    EXPECT_ERROR(open(program_name, O_WRONLY), ETXTBSY);
    EXPECT_ERROR(fl_set_policy("no-such-policy"), EINVAL);
    EXPECT_ERROR(fl_set_policy("opt"), EINVAL);
    EXPECT_ERROR(fl_set_policy(hole()), EFAULT);
    EXPECT_ERROR(fl_get_memory((void *)KERNEL_START), EFAULT);
    EXPECT(fl_inject(FL_FAIL_ALLOCATION, 1) < 0);
}

/* Bytes after a name's end, or between fields, would come from the kernel's stack. */
static void answers_carry_no_stray_kernel_bytes(void)
{
    union {
        struct fl_counter counter;
        struct fl_process process;
        struct fl_area area;
        struct fl_policy policy;
        struct fl_file file;
        struct fl_memory memory;
    } answer;

#define EXPECT_PADDED(text) EXPECT(is_zero((text) + strlen(text), sizeof(text) - strlen(text)))
    memset(&answer, 0, sizeof answer);
    for (unsigned i = 0; fl_get_counter(i, &answer.counter) == 0; i++) {
        EXPECT_PADDED(answer.counter.name);
        EXPECT_PADDED(answer.counter.summary);
    }
    for (unsigned i = 0; fl_get_process(i, &answer.process) == 0; i++)
        EXPECT_PADDED(answer.process.name);
    for (unsigned i = 0; fl_get_area(0, i, &answer.area) == 0; i++)
        EXPECT_PADDED(answer.area.name);
    for (unsigned i = 0; fl_get_policy(i, &answer.policy) == 0; i++)
        EXPECT_PADDED(answer.policy.summary);
    for (unsigned i = 0; fl_get_file(i, &answer.file) == 0; i++)
        EXPECT_PADDED(answer.file.name);
    EXPECT_EQUAL(fl_get_memory(&answer.memory), 0);
    EXPECT_PADDED(answer.memory.policy);
}

static const struct test_case cases[] = {
    CASE(a_page_gets_a_frame_when_first_touched),
    CASE(the_program_is_read_on_demand_and_never_swapped),
    CASE(the_mmu_sets_accessed_and_dirty),
    CASE(a_cleared_accessed_bit_is_set_again),
    CASE(pages_in_use_stay_in_memory),
    CASE(a_clean_page_is_not_written_again),
    CASE(a_dirty_page_is_written_again),
    CASE(the_kernels_write_makes_a_page_dirty),
    CASE(dirtiness_outlives_the_entry_that_recorded_it),
    CASE(fork_copies_only_what_is_written),
    CASE(the_last_owner_takes_a_page_without_a_copy),
    CASE(the_kernels_write_copies_a_shared_page),
    CASE(three_generations_fork_and_all_write),
    CASE(fork_reads_nothing_from_swap),
    CASE(a_shared_page_takes_one_slot_one_write_and_one_read),
    CASE(the_same_addresses_hold_different_data),
    CASE(fork_evict_write_and_exit_give_everything_back),
    CASE(lowering_the_limit_evicts_at_once),
    CASE(what_is_not_offered_is_refused),
    CASE(answers_carry_no_stray_kernel_bytes),
};

int main(int argc, char **argv)
{
    return run_cases(cases, ARRAY_LENGTH(cases), argc, argv);
}
