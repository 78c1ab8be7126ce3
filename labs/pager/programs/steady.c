/* Keeps 16 dirty pages in use while 384 others stream through 80 frames, and counts the reads. */
#include "trial.h"

enum { FRAMES = 80, HOT = 16, WARM_UP = 96, STREAMED = 384, BURST = 4 };

static uint32_t key;
static int orders[2], replies[2];

static void make_hot_pages(void)
{
    map(pages, HOT);
    for (uint32_t i = 0; i < HOT; i++)
        pages[i][0] = key;
}

/*
 * Present pages come first. A clock that has just cleared every bit may rightly evict one of these
 * pages, and the fault on that one would evict the next, and so on.
 */
static void use(void)
{
    for (uint32_t i = 0; i < HOT; i++)
        if (is_present(pages[i]))
            expect_word(pages[i], key);
    for (uint32_t i = 0; i < HOT; i++)
        expect_word(pages[i], key);
}

static void use_and_protect(void)
{
    use();
    protect(pages, HOT, PROT_READ);
    protect(pages, HOT, PROT_READ | PROT_WRITE);
}

static void use_in_new_child(void)
{
    await_success(start_child(use));
}

static void serve(void)
{
    for (char byte; read(orders[0], &byte, 1) == 1; write(replies[1], "", 1))
        use();
}

static void serve_with_own_pages(void)
{
    make_hot_pages();
    serve();
}

static void use_in_server(void)
{
    char byte;

    write(orders[1], "", 1);
    read(replies[0], &byte, 1);
}

static void only_sleep(void)
{
    char byte;

    must_pipe(orders);
    read(orders[0], &byte, 1);
}

static void stream(const char *name, void (*use_hot_pages)(void))
{
    long before = 0;

    map(elsewhere, WARM_UP + STREAMED);
    for (uint32_t i = 0; i < WARM_UP + STREAMED; i++) {
        if (i == WARM_UP)
            before = blocks_moved(READ);
        if (i % BURST == 0)
            use_hot_pages();
        elsewhere[i][0] = 1;
    }
    printf("%s=%ld\n", name, blocks_moved(READ) - before);
    munmap((void *)elsewhere, (WARM_UP + STREAMED) * PAGE_SIZE);
}

static void stop(pid_t child)
{
    kill(child, KILL);
    wait_for(child);
}

static void alone(void)
{
    make_hot_pages();
    stream("itself", use);
    stream("protected", use_and_protect);
    munmap((void *)pages, HOT * PAGE_SIZE);

    pid_t server = start_child(serve_with_own_pages);
    stream("another", use_in_server);
    stop(server);
}

static void shared(void)
{
    make_hot_pages();

    pid_t server = start_child(serve), sleeper = start_child(only_sleep);
    stream("sharer", use_in_server);
    stop(server);
    stop(sleeper);
    stream("visitors", use_in_new_child);
}

int main(int argc, char **argv)
{
    static const struct trial trials[] = {{"alone", alone}, {"shared", shared}, {0}};
    const struct trial *trial = choose_trial(argc, argv, trials, &key);

    limit_frames(FRAMES);
    must_pipe(orders);
    must_pipe(replies);
    trial->run();
    return 0;
}
