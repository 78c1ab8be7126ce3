/* Signal handlers. */
#include "cases.h"
#include <setjmp.h>
#include <sys/time.h>
#include <ucontext.h>

static volatile int calls;
siginfo_t last; /* not static, or the compiler would think that `raise` cannot change it */
static sigjmp_buf escape;
static char other_stack[4 * PAGE];

static void note(int signal, siginfo_t *information, void *context)
{
    (void)context;
    EXPECT_EQUAL(information->si_signo, signal);
    last = *information;
    calls++;
}

static void note_and_leave(int signal, siginfo_t *information, void *context)
{
    note(signal, information, context);
    siglongjmp(escape, 1);
}

static void handle(int signal, void (*handler)(int, siginfo_t *, void *), int flags)
{
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags};

    EXPECT_OK(sigaction(signal, &action, NULL));
}

static sigset_t block(int how, int signal)
{
    sigset_t set, old;

    EXPECT(sigemptyset(&set) == 0 && sigaddset(&set, signal) == 0);
    EXPECT_OK(sigprocmask(how, &set, &old));
    return old;
}

#define EXPECT_CAUGHT(signal, code, ...)                                                           \
    do {                                                                                           \
        handle(signal, note_and_leave, SA_ONSTACK);                                                \
        if (sigsetjmp(escape, 1) == 0) {                                                           \
            __VA_ARGS__;                                                                           \
            EXPECT(!"it went on");                                                                 \
        }                                                                                          \
        EXPECT_EQUAL(last.si_signo, signal);                                                       \
        EXPECT_EQUAL(last.si_code, code);                                                          \
    } while (0)

static void a_fault_says_where_and_why(void)
{
    char *page = map(2, PROT_READ, MAP_SHARED, lettered_file(1), 0);

    EXPECT_CAUGHT(SIGSEGV, SEGV_MAPERR, peek((char *)0x123));
    EXPECT(last.si_addr == (void *)0x123);
    EXPECT_CAUGHT(SIGSEGV, SEGV_ACCERR, poke(page + 5, 1));
    EXPECT(last.si_addr == page + 5);
    EXPECT_CAUGHT(SIGBUS, BUS_ADRERR, peek(page + PAGE + 6));
    EXPECT(last.si_addr == page + PAGE + 6);
    EXPECT_CAUGHT(SIGFPE, FPE_INTDIV, __asm__ volatile("div %0" : : "c"(0) : "eax", "edx"));
    EXPECT_CAUGHT(SIGILL, ILL_ILLOPN, __asm__ volatile("ud2"));
    EXPECT_CAUGHT(SIGSEGV, SI_KERNEL, __asm__ volatile("hlt"));
    EXPECT_CAUGHT(SIGTRAP, SI_KERNEL, __asm__ volatile("int3"));
    EXPECT_SIGNAL(SIGSEGV, block(SIG_BLOCK, SIGSEGV), peek(NULL));
    EXPECT_SIGNAL(SIGSEGV, signal(SIGSEGV, SIG_IGN), peek(NULL));
}

static void skip_instruction(int signal, siginfo_t *information, void *context)
{
    mcontext_t *saved = &((ucontext_t *)context)->uc_mcontext;

    note(signal, information, context);
    EXPECT(saved->gregs[REG_TRAPNO] == 14 && saved->gregs[REG_ERR] == 6 && saved->cr2 == 8);
    saved->gregs[REG_EIP] += 2;
    saved->gregs[REG_EAX] = 77;
}

static void a_handler_can_change_the_registers(void)
{
    int value = 8;

    handle(SIGSEGV, skip_instruction, 0);
    __asm__ volatile("mov %0, (%0)" : "+a"(value) : : "memory");
    EXPECT(value == 77 && calls == 1);
}

static void disturb(int signal)
{
    static volatile long double number = 1;

    __asm__ volatile("fninit");
    number = number * 3 / 7 + signal;
    calls++;
}

static void an_interrupted_sum_loses_nothing(void)
{
    struct itimerval often = {{0, 20000}, {0, 500}};
    long double sum = 0;
    long long count = 0;

    EXPECT(signal(SIGALRM, disturb) != SIG_ERR && setitimer(ITIMER_REAL, &often, NULL) == 0);
    for (; calls < 3; count++)
        sum += 0.5L;
    EXPECT(sum * 2 == count);
    EXPECT(getitimer(ITIMER_REAL, &often) == 0 && often.it_interval.tv_usec == 20000);
    EXPECT(signal(SIGVTALRM, disturb) != SIG_ERR && alarm(0) <= 1);
    EXPECT_OK(setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {0, 1000}}, NULL));
    for (calls = 0; calls == 0;)
        continue;
}

static void stack_overflow_is_caught_on_another_stack(void)
{
    stack_t stack = {other_stack, 0, sizeof other_stack}, now;

    EXPECT_OK(setrlimit(RLIMIT_STACK, &(struct rlimit){256 << 10, 256 << 10}));
    handle(SIGSEGV, note, 0);
    EXPECT_SIGNAL(SIGSEGV, __asm__ volatile("1: sub $4000, %esp; push $0; jmp 1b"));
    EXPECT(sigaltstack(NULL, &now) == 0 && now.ss_flags == SS_DISABLE);
    EXPECT_ERROR(sigaltstack(&(stack_t){other_stack, 0, 100}, NULL), ENOMEM);
    EXPECT_OK(sigaltstack(&stack, NULL));
    EXPECT_CAUGHT(SIGSEGV, SEGV_MAPERR, __asm__ volatile("1: sub $4000, %esp; push $0; jmp 1b"));
    EXPECT((char *)&now - (char *)last.si_addr < 260 << 10);
}

static void look_at_mask(int signal, siginfo_t *information, void *context)
{
    sigset_t mask = block(SIG_BLOCK, SIGHUP);
    stack_t stack;

    note(signal, information, context);
    EXPECT_EQUAL(sigismember(&mask, signal), signal == SIGUSR1);
    EXPECT(sigaltstack(NULL, &stack) == 0 && (stack.ss_flags == SS_ONSTACK) == (signal == SIGUSR2));
    EXPECT_EQUAL(((uintptr_t)__builtin_frame_address(0) + 8) % 16, 0);
}

static void masks_and_flags(void)
{
    sigset_t set;

    EXPECT_OK(sigaltstack(&(stack_t){other_stack, 0, sizeof other_stack}, NULL));
    handle(SIGUSR1, look_at_mask, 0);
    handle(SIGUSR2, look_at_mask, SA_NODEFER | SA_RESETHAND | SA_ONSTACK);
    block(SIG_BLOCK, SIGUSR1);
    EXPECT(kill(getpid(), SIGUSR1) == 0 && kill(getpid(), SIGUSR1) == 0 && calls == 0);
    EXPECT(sigpending(&set) == 0 && sigismember(&set, SIGUSR1));
    EXPECT_STATUS(0, sigpending(&set), EXPECT(sigisemptyset(&set)));
    block(SIG_UNBLOCK, SIGUSR1);
    EXPECT(calls == 1 && last.si_code == SI_USER && last.si_pid == getpid());
    EXPECT(raise(SIGUSR2) == 0 && calls == 2 && last.si_code == SI_TKILL);
    set = block(SIG_UNBLOCK, SIGUSR1);
    EXPECT(sigisemptyset(&set));
    EXPECT_SIGNAL(SIGUSR2, raise(SIGUSR2));
    EXPECT_ERROR(signal(SIGKILL, disturb), EINVAL);
}

static void exec_forgets_handlers_but_not_masks_or_alarms(void)
{
    handle(SIGALRM, note, 0);
    EXPECT(signal(SIGUSR1, SIG_IGN) != SIG_ERR);
    block(SIG_BLOCK, SIGUSR2);
    EXPECT_SIGNAL(SIGALRM, alarm(1), execl(own_path, own_path, "-wait", NULL));
}

static int wait_to_be_killed(void)
{
    return raise(SIGUSR1) || raise(SIGUSR2) || pause();
}

static void calls_are_interrupted_or_start_again(void)
{
    int ends[2];
    char byte;
    struct timespec left;

    EXPECT_OK(pipe(ends));
    handle(SIGALRM, note, 0);
    alarm(1);
    EXPECT_ERROR(read(ends[0], &byte, 1), EINTR);
    handle(SIGALRM, note, SA_RESTART);
    EXPECT(alarm(5) == 0 && alarm(1) == 5);
    EXPECT_ERROR(nanosleep(&(struct timespec){100, 0}, &left), EINTR);
    EXPECT(left.tv_sec >= 97 && left.tv_sec <= 99);

    if (fork() == 0)
        _exit(usleep(900000) || write(ends[1], "x", 1) != 1);
    ualarm(200000, 0);
    EXPECT(read(ends[0], &byte, 1) == 1 && calls == 3);
}

static void sigchld_tells_of_an_exit(void)
{
    sigset_t usual = block(SIG_BLOCK, SIGCHLD), now;
    siginfo_t waited;

    handle(SIGCHLD, note, 0);
    pid_t child = fork();
    if (child == 0)
        _exit(7);
    EXPECT_ERROR(sigsuspend(&usual), EINTR);
    EXPECT(last.si_pid == child && last.si_code == CLD_EXITED && last.si_status == 7);
    now = block(SIG_BLOCK, SIGCHLD);
    EXPECT(sigismember(&now, SIGCHLD));
    EXPECT(waitid(P_PID, child, &waited, WEXITED) == 0 && waited.si_status == 7);

    EXPECT_SIGNAL(SIGTERM, raise(SIGTERM));
    EXPECT(sigwaitinfo(&now, &waited) == SIGCHLD && waited.si_code == CLD_KILLED);
    EXPECT_ERROR(sigtimedwait(&now, NULL, &(struct timespec){0, 1000}), EAGAIN);

    EXPECT(signal(SIGCHLD, SIG_IGN) != SIG_ERR);
    if (fork() == 0)
        _exit(0);
    EXPECT_ERROR(wait(NULL), ECHILD);
}

static int forged_register;
static greg_t forged_value;

static void forge(int signal, siginfo_t *information, void *context)
{
    mcontext_t *saved = &((ucontext_t *)context)->uc_mcontext;

    note(signal, information, context);
    if (forged_register < 0)
        saved->fpregs = (void *)forged_value;
    else
        saved->gregs[forged_register] = forged_value;
}

static void return_with(int which, uint32_t value)
{
    forged_register = which;
    forged_value = (greg_t)value;
    handle(SIGUSR1, forge, 0);
    raise(SIGUSR1);
}

static void turn_into_sigsegv(int signal)
{
    (void)signal;
    raise(SIGSEGV);
}

static void a_forged_frame_harms_only_its_program(void)
{
    signal(SIGILL, turn_into_sigsegv); /* which is what Linux sends when its `iret` fails */
    EXPECT_SIGNAL(SIGSEGV, return_with(REG_CS, 0x08));
    EXPECT_SIGNAL(SIGSEGV, return_with(REG_SS, 0x10));
    EXPECT_SIGNAL(SIGSEGV, return_with(REG_EIP, 0xc0100000));
    EXPECT_SIGNAL(SIGSEGV, return_with(REG_ESP, 0xc0100000));
    EXPECT_SIGNAL(SIGSEGV, return_with(-1, 0xc0100000));
    EXPECT_SIGNAL(SIGSEGV, return_with(REG_EFL, 0x3000); __asm__ volatile("cli")); /* IOPL 3 */
    EXPECT_STATUS(0, return_with(REG_EFL, 0x24000)); /* virtual-8086 mode, and a nested task */
    EXPECT_STATUS(0, return_with(REG_FS, 0x1234));
    EXPECT_SIGNAL(SIGSEGV, __asm__ volatile("xor %%esp, %%esp; int $0x80"
                                            :
                                            : "a"(SYS_rt_sigreturn)));
}

static void a_frame_that_cannot_be_written_is_sigsegv(void)
{
    stack_t stacks[] = {{map(4, PROT_READ, ANONYMOUS, -1, 0), 0, 4 * PAGE},
                        {(void *)0xc0100000, 0, 4 * PAGE}};

    handle(SIGUSR1, note, SA_ONSTACK);
    for (int i = 0; i < 2; i++)
        EXPECT_SIGNAL(SIGSEGV, sigaltstack(&stacks[i], NULL), raise(SIGUSR1));
}

static ucontext_t contexts[2];

static void in_other_context(void)
{
    calls++;
    block(SIG_BLOCK, SIGUSR1);
}

static void swapcontext_switches_stack_and_mask(void)
{
    EXPECT_OK(getcontext(&contexts[1]));
    contexts[1].uc_stack = (stack_t){other_stack, 0, sizeof other_stack};
    contexts[1].uc_link = &contexts[0];
    makecontext(&contexts[1], in_other_context, 0);
    EXPECT(swapcontext(&contexts[0], &contexts[1]) == 0 && calls == 1);
    EXPECT_SIGNAL(SIGUSR1, raise(SIGUSR1));
}

static const struct test_case cases[] = {
    CASE(a_fault_says_where_and_why),
    CASE(a_handler_can_change_the_registers),
    CASE(an_interrupted_sum_loses_nothing),
    CASE(stack_overflow_is_caught_on_another_stack),
    CASE(masks_and_flags),
    CASE(exec_forgets_handlers_but_not_masks_or_alarms),
    CASE(calls_are_interrupted_or_start_again),
    CASE(sigchld_tells_of_an_exit),
    CASE(a_forged_frame_harms_only_its_program),
    CASE(a_frame_that_cannot_be_written_is_sigsegv),
    CASE(swapcontext_switches_stack_and_mask),
};

int main(int argc, char **argv)
{
    return argc > 1 && strcmp(argv[1], "-wait") == 0 ? wait_to_be_killed()
                                                     : RUN_CASES(cases, argc, argv);
}
