/* CPU exceptions, odd registers, and attempts on the kernel's memory. All passes on Linux too. */
#include "cases.h"

#define TRAP_FLAG      "0x100"
#define NESTED_FLAG    "0x4000"
#define ALIGNMENT_FLAG "0x40000"
#define SET_FLAG(flag) "pushfl; orl $" flag ", (%%esp); popfl;"

/* Long enough for several timer interrupts. */
#define SPIN "movl $3000000, %%ecx; 9: loop 9b;"

// NOLINTNEXTLINE(bugprone-macro-parentheses): an assembler template cannot have them
#define RUN(instructions) __asm__ volatile(instructions : : : "eax", "ecx", "edx", "memory", "cc")

/* Exits with 7, using neither memory nor the stack. */
#define EXIT_7 "movl $1, %%eax; movl $7, %%ebx; int $0x80;"

/* With the direction flag set, a kernel that trusts it would copy and clear backwards. */
static long call_backwards(long number, long a, void *b, long c)
{
    __asm__ volatile("std; int $0x80; cld" : "+a"(number) : "b"(a), "c"(b), "d"(c) : "memory");
    return number;
}

static void poke_backwards(void *address, uint32_t value)
{
    __asm__ volatile("std; movl %0, (%1); cld" : : "r"(value), "r"(address) : "memory");
}

static void divide_by_zero_unmasked(uint16_t control_word)
{
    __asm__ volatile("fninit; fldcw %0; fld1; fldz; fdivrp; fwait" : : "m"(control_word));
}

/* Keeps a number on the floating-point stack while other processes run. */
static int32_t hold_in_fpu(int32_t number)
{
    __asm__ volatile("fildl %0;" SPIN "movl $158, %%eax; int $0x80; fistpl %0"
                     : "+m"(number)
                     :
                     : "eax", "ecx");
    return number;
}

/* Cases */

static void exceptions_give_linux_signals(void)
{
    EXPECT_SIGNAL(RUN("xorl %%ecx, %%ecx; divl %%ecx"), SIGFPE);
    EXPECT_SIGNAL(RUN("ud2"), SIGILL);
    EXPECT_SIGNAL(RUN("int3"), SIGTRAP);
    EXPECT_SIGNAL(RUN("movb $127, %%al; addb $1, %%al; into"), SIGSEGV);
    EXPECT_SIGNAL(RUN("pushl $1; pushl $0; movl $2, %%eax; bound %%eax, (%%esp)"), SIGSEGV);
    EXPECT_SIGNAL(peek(NULL), SIGSEGV);
    EXPECT_SIGNAL(RUN("xorl %%eax, %%eax; call *%%eax"), SIGSEGV);
}

static void an_unmasked_floating_point_error_gives_sigfpe(void)
{
    EXPECT_STATUS(divide_by_zero_unmasked(0x37f), 0);
    EXPECT_SIGNAL(divide_by_zero_unmasked(0x37b), SIGFPE);
    EXPECT_EQUAL(hold_in_fpu(5), 5);
}

static void privileged_instructions_give_sigsegv(void)
{
    EXPECT_SIGNAL(RUN("hlt"), SIGSEGV);
    EXPECT_SIGNAL(RUN("cli"), SIGSEGV);
    EXPECT_SIGNAL(RUN("inb $0x60, %%al"), SIGSEGV);
    EXPECT_SIGNAL(RUN("outb %%al, $0xf4"), SIGSEGV);
    EXPECT_SIGNAL(RUN("outb %%al, $0x00"), SIGSEGV);
    EXPECT_SIGNAL(RUN("movl %%cr3, %%eax"), SIGSEGV);
    EXPECT_SIGNAL(RUN("lidt (%%esp)"), SIGSEGV);
    EXPECT_SIGNAL(RUN("invlpg (%%esp)"), SIGSEGV);
    EXPECT_SIGNAL(RUN(SET_FLAG("0x3000") "cli"), SIGSEGV); /* IOPL is not the program's to raise */
}

static void only_three_interrupts_can_be_raised(void)
{
    unsigned char *code = mmap(NULL, PAGE_SIZE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0);

    for (int vector = 0; vector < 256; vector += vector < 50 ? 1 : 41) {
        memcpy(code, (unsigned char[]){0xcd, vector, 0xc3}, 3); /* int $vector; ret */
        EXPECT_SIGNAL(((void (*)(void))code)(), vector == 3 ? SIGTRAP : SIGSEGV);
    }
}

static void the_trap_flag_gives_sigtrap(void)
{
    EXPECT_SIGNAL(RUN(SET_FLAG(TRAP_FLAG) "nop; nop"), SIGTRAP);
    EXPECT_SIGNAL(RUN("movl $20, %%eax;" SET_FLAG(TRAP_FLAG) "int $0x80; nop; nop"), SIGTRAP);
}

static void other_flags_do_not_upset_the_kernel(void)
{
    EXPECT_STATUS(RUN(SET_FLAG(NESTED_FLAG) SPIN "movl $158, %%eax; int $0x80;" EXIT_7), 7);
    EXPECT_STATUS(RUN(SET_FLAG(ALIGNMENT_FLAG) SPIN EXIT_7), 7);
    EXPECT_STATUS(RUN("std;" SPIN EXIT_7), 7);
    EXPECT_SIGNAL(RUN(SET_FLAG(NESTED_FLAG) "iret"), SIGSEGV);
}

static void the_direction_flag_does_not_reach_the_kernel(void)
{
    struct gate gate = gate_create();
    char *from = filled_pages(40, 1), *to = map_pages(3);

    EXPECT_EQUAL(call_backwards(SYS_WRITE, gate.ends[1], from, PAGE_SIZE), PAGE_SIZE);
    EXPECT_EQUAL(call_backwards(SYS_READ, gate.ends[0], page_at(to, 1), PAGE_SIZE), PAGE_SIZE);
    EXPECT(memcmp(from, page_at(to, 1), PAGE_SIZE) == 0 && is_zero(to, PAGE_SIZE));

    poke_backwards(page_at(to, 2), 0);
    EXPECT(is_zero(page_at(to, 2), PAGE_SIZE));

    if (call_backwards(SYS_FORK, 0, NULL, 0) == 0) {
        for (size_t page = 0; page < 40; page++)
            poke_backwards(page_at(from, page), (uint32_t)page_at(from, page) * 3);
        _exit(!holds(from, 40, 1));
    }
    EXPECT_EQUAL(wait_for(-1), 0);
}

static void null_segments_do_not_upset_the_kernel(void)
{
    EXPECT_STATUS(RUN("xorl %%eax, %%eax; movw %%ax, %%ds; movw %%ax, %%es; movw %%ax, %%fs;"
                      "movw %%ax, %%gs;" SPIN "movl $158, %%eax; int $0x80;" EXIT_7),
                  7);
    EXPECT_STATUS(RUN("movw %%cs, %%ax; movw %%ax, %%ds; movw %%ax, %%es;" SPIN EXIT_7), 7);
}

static void segment_registers_belong_to_their_process(void)
{
    uint16_t ours, after;

    __asm__ volatile("movw %%ds, %0; movw %0, %%fs; movw %0, %%gs" : "=r"(ours));
    EXPECT_STATUS(RUN("xorl %%eax, %%eax; movw %%ax, %%fs; movw %%ax, %%gs"), 0);
    __asm__ volatile("movw %%fs, %0" : "=r"(after));
    EXPECT_EQUAL(after, ours);
    __asm__ volatile("movw %%gs, %0" : "=r"(after));
    EXPECT_EQUAL(after, ours);
}

static void bad_selectors_give_sigsegv(void)
{
    EXPECT_SIGNAL(RUN("movw $0x10, %%ax; movw %%ax, %%ds"), SIGSEGV);
    EXPECT_SIGNAL(RUN("movw $0xfff3, %%ax; movw %%ax, %%gs"), SIGSEGV);
    EXPECT_SIGNAL(RUN("movw $7, %%ax; movw %%ax, %%fs"), SIGSEGV);
    EXPECT_SIGNAL(RUN("xorl %%eax, %%eax; movw %%ax, %%ss"), SIGSEGV);
    EXPECT_SIGNAL(RUN("pushfl; pushl $8; pushl $0; iret"), SIGSEGV);
}

/* Some selector may name a task or a gate; none may let the program in. */
static void no_far_call_enters_the_kernel(void)
{
    for (uint32_t selector = 0; selector < 16 * 8; selector += 8) {
        uint32_t target[] = {0, selector | 3};
        EXPECT_SIGNAL(__asm__ volatile("lcall *%0" : : "m"(target)), SIGSEGV);
    }
}

/* A real CPU ignores that flag outside ring 0, and so faults on the segment. QEMU 7.2 obeys it. */
static void iret_into_virtual_8086_mode_gives_sigsegv(void)
{
    EXPECT_SIGNAL(
        __asm__ volatile(".rept 6; pushl $0; .endr; pushl $0x20202; pushl $0xc000; pushl $0; iret"),
        SIGSEGV);
}

static void a_wild_stack_pointer_harms_only_its_owner(void)
{
    EXPECT_STATUS(RUN("xorl %%esp, %%esp;" SPIN "movl $158, %%eax; int $0x80;" EXIT_7), 7);
    EXPECT_STATUS(RUN("movl $0xc0100000, %%esp;" SPIN EXIT_7), 7);
    EXPECT_SIGNAL(RUN("movl $0xc0101000, %%esp; pushl %%eax"), SIGSEGV);
    EXPECT_SIGNAL(RUN("xorl %%esp, %%esp; pushl %%eax"), SIGSEGV);
}

static void a_program_may_unmap_itself(void)
{
    EXPECT_SIGNAL(munmap((void *)PAGE_SIZE, KERNEL_START - PAGE_SIZE), SIGSEGV);
}

static void a_call_changes_only_eax(void)
{
    uint32_t number = SYS_SCHED_YIELD, b = 1, c = 2, d = 3, source = 4, destination = 5;

    __asm__ volatile("int $0x80"
                     : "+a"(number), "+b"(b), "+c"(c), "+d"(d), "+S"(source), "+D"(destination));
    EXPECT(number == 0 && b == 1 && c == 2 && d == 3 && source == 4 && destination == 5);
}

static void floating_point_registers_belong_to_their_process(void)
{
    for (int32_t number = 1; number <= 3; number++)
        if (must_fork() == 0)
            _exit(hold_in_fpu(number) != number);
    for (int i = 0; i < 3; i++)
        EXPECT_EQUAL(wait_for(-1), 0);
}

static void kernel_memory_is_out_of_reach(void)
{
    static const uint32_t addresses[] = {KERNEL_START, 0xc00b8000, 0xc0100000, 0xc0400000,
                                         0xc7000000,   0xfee00000, 0xff800000, 0xffc00000,
                                         0xfffff000,   0xfffffffe, 0x000b8000, 0x00100000};
    struct gate gate = gate_create();

    gate_open(gate);
    for (size_t i = 0; i < ARRAY_LENGTH(addresses); i++) {
        void *address = (void *)addresses[i];
        EXPECT_SIGNAL(peek(address), SIGSEGV);
        EXPECT_SIGNAL(poke(address, 0), SIGSEGV);
        EXPECT_SIGNAL(((void (*)(void))address)(), SIGSEGV);
        EXPECT_ERROR(write(gate.ends[1], address, 4), EFAULT);
        EXPECT_ERROR(read(gate.ends[0], address, 4), EFAULT);
        EXPECT_ERROR(open(address, O_RDONLY), EFAULT);
        EXPECT_ERROR(execve(program_name, (char *[]){address, NULL}, NULL), EFAULT);
    }
}

static void a_buffer_cannot_run_on_into_the_kernel(void)
{
    struct gate gate = gate_create();
    char *last_bytes = (char *)KERNEL_START - 4;

    EXPECT_ERROR(write(gate.ends[1], last_bytes, 64), EFAULT);
    EXPECT_SIGNAL(peek(last_bytes + 2), SIGSEGV);
}

static void new_pages_hold_nothing_of_a_dead_process(void)
{
    enum { PAGES = 100 };

    EXPECT_STATUS(filled_pages(PAGES, 1), 0);
    EXPECT(is_zero(map_pages(PAGES), PAGES * PAGE_SIZE));
    EXPECT_STATUS(filled_pages(PAGES, 2), 0);
    EXPECT(is_zero(sbrk(PAGES * PAGE_SIZE), PAGES * PAGE_SIZE));
    EXPECT_STATUS(filled_pages(PAGES, 3), 0);
    EXPECT(is_zero((char *)__builtin_frame_address(0) - 2 * PAGES * PAGE_SIZE, PAGES * PAGE_SIZE));
}

static const struct test_case cases[] = {
    CASE(exceptions_give_linux_signals),
    CASE(an_unmasked_floating_point_error_gives_sigfpe),
    CASE(privileged_instructions_give_sigsegv),
    CASE(only_three_interrupts_can_be_raised),
    CASE(the_trap_flag_gives_sigtrap),
    CASE(other_flags_do_not_upset_the_kernel),
    CASE(the_direction_flag_does_not_reach_the_kernel),
    CASE(null_segments_do_not_upset_the_kernel),
    CASE(segment_registers_belong_to_their_process),
    CASE(bad_selectors_give_sigsegv),
    CASE(no_far_call_enters_the_kernel),
    CASE(iret_into_virtual_8086_mode_gives_sigsegv),
    CASE(a_wild_stack_pointer_harms_only_its_owner),
    CASE(a_program_may_unmap_itself),
    CASE(a_call_changes_only_eax),
    CASE(floating_point_registers_belong_to_their_process),
    CASE(kernel_memory_is_out_of_reach),
    CASE(a_buffer_cannot_run_on_into_the_kernel),
    CASE(new_pages_hold_nothing_of_a_dead_process),
};

int main(int argc, char **argv)
{
    return run_cases(cases, ARRAY_LENGTH(cases), argc, argv);
}
