/* Files that are written: their names, contents and status. */
#include "cases.h"
#include <dirent.h>
#include <poll.h>
#include <sys/select.h>
#include <sys/uio.h>

static struct stat status_of(int file)
{
    struct stat status;

    EXPECT_OK(fstat(file, &status));
    return status;
}

static void each_directory_takes_files(void)
{
    static const char *const paths[] = {"new", "./new", "/tmp/new", "/dev/shm/new",
                                        "/tmp/../tmp/new"};

    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        EXPECT_ERROR(open(paths[i], O_RDONLY), ENOENT);
        int file = open(paths[i], O_WRONLY | O_CREAT | O_EXCL, 0666);
        EXPECT_EQUAL(write(file, "abc", 3), 3);
        EXPECT_ERROR(open(paths[i], O_WRONLY | O_CREAT | O_EXCL, 0666), EEXIST);
        EXPECT_EQUAL(byte_at(open(paths[i], O_RDONLY), 2), 'c');
        EXPECT(status_of(file).st_mode == (S_IFREG | 0644) && status_of(file).st_nlink == 1);
        EXPECT(unlink(paths[i]) == 0 && status_of(file).st_nlink == 0);
    }
    EXPECT_ERROR(open("/nowhere/new", O_WRONLY | O_CREAT, 0666), ENOENT);
    EXPECT_ERROR(open("/tmp", O_WRONLY), EISDIR);
    EXPECT(S_ISDIR(status_of(open(".", O_RDONLY)).st_mode));
}

static void appending_holes_and_truncation(void)
{
    int file = open("log", O_RDWR | O_CREAT, 0600), appender = open("log", O_WRONLY | O_APPEND);
    struct iovec pieces[] = {{"de", 2}, {"f", 1}};

    EXPECT(write(file, "abc", 3) == 3 && writev(appender, pieces, 2) == 3);
    EXPECT(fcntl(appender, F_GETFL) & O_APPEND);
    EXPECT(lseek(file, 0, SEEK_CUR) == 3 && lseek(file, 3 * PAGE, SEEK_END) == 3 * PAGE + 6);
    EXPECT(status_of(file).st_size == 6 && write(file, "g", 1) == 1);
    EXPECT(byte_at(file, 5) == 'f' && byte_at(file, PAGE) == 0 &&
           byte_at(file, 3 * PAGE + 6) == 'g');
    EXPECT(truncate("log", 2) == 0 && write(appender, "h", 1) == 1 && byte_at(file, 2) == 'h');
    EXPECT_ERROR(ftruncate(file, -1), EINVAL);
    EXPECT_ERROR(ftruncate(open("log", O_RDONLY), 0), EINVAL);
    EXPECT(open("log", O_WRONLY | O_TRUNC) >= 0 && status_of(file).st_size == 0);
    EXPECT_OK(unlink("log"));
}

static void renaming_replaces_and_open_files_live_on(void)
{
    int old = open("old", O_RDWR | O_CREAT, 0600), new = open("new", O_RDWR | O_CREAT, 0600);

    EXPECT(write(old, "o", 1) == 1 && write(new, "n", 1) == 1);
    EXPECT(status_of(old).st_ino != status_of(new).st_ino);
    EXPECT_OK(rename("old", "new"));
    EXPECT_OK(rename("new", "new"));
    EXPECT_ERROR(rename("old", "new"), ENOENT);
    make_pressure();
    EXPECT(byte_at(open("new", O_RDONLY), 0) == 'o' && byte_at(new, 0) == 'n');
    EXPECT(link("new", "old") == 0 && status_of(old).st_nlink == 2);
    EXPECT(unlink("new") == 0 && unlink("old") == 0);
    EXPECT_ERROR(unlink("old"), ENOENT);
}

static void a_listing_has_the_new_files(void)
{
    int found = 0;

    EXPECT(chdir("/dev/shm") == 0 && creat("one", 0600) >= 0 && creat("two", 0600) >= 0);
    DIR *directory = opendir(".");
    for (struct dirent *entry; (entry = readdir(directory));)
        found += entry->d_name[0] != '.' && unlinkat(dirfd(directory), entry->d_name, 0) == 0;
    EXPECT_EQUAL(found, 2);
    EXPECT_EQUAL(strcmp(get_current_dir_name(), "/dev/shm"), 0);
}

static void times_follow_writes_and_stores(void)
{
    int file = lettered_file(PAGE);
    struct timespec past[2] = {{0, 5}, {0, 7}};

    EXPECT(futimens(file, past) == 0 && status_of(file).st_mtim.tv_nsec == 7);
    EXPECT(pwrite(file, "x", 1, 0) == 1 && status_of(file).st_mtim.tv_nsec != 7);
    EXPECT_OK(futimens(file, past));

    char *page = map(1, RW, MAP_SHARED, file, 0);
    poke(page, 1);
    EXPECT(msync(page, PAGE, MS_SYNC) == 0 && status_of(file).st_mtim.tv_nsec != 7);
    EXPECT(status_of(file).st_atim.tv_nsec != 5);
}

static void stdio_writes_a_file_larger_than_the_frames(void)
{
    FILE *file = tmpfile();
    static char line[1024];

    for (int i = 0; i < 300; i++)
        fprintf(file, "%1000d\n", i);
    rewind(file);
    for (int i = 0; i < 300; i++)
        EXPECT(fgets(line, sizeof line, file) && strtol(line, NULL, 10) == i);
    EXPECT_OK(fsync(fileno(file)));
    EXPECT_OK(fclose(file));
}

static void appends_of_several_processes_stay_whole(void)
{
    enum { WRITERS = 3, RECORDS = 20, SIZE = 3000 };
    static char record[SIZE];
    int file = lettered_file(0);

    EXPECT_OK(fcntl(file, F_SETFL, O_APPEND));
    for (int writer = 0; writer < WRITERS; writer++) {
        if (fork() > 0)
            continue;
        memset(record, 'A' + writer, SIZE);
        for (int i = 0; i < RECORDS; i++)
            EXPECT_EQUAL(write(file, record, SIZE), SIZE);
        _exit(0);
    }
    for (int writer = 0; writer < WRITERS; writer++)
        EXPECT_EQUAL(wait_for(-1), 0);
    for (int i = 0; i < WRITERS * RECORDS; i++)
        EXPECT(pread(file, record, SIZE, i * SIZE) == SIZE &&
               !memcmp(record, record + 1, SIZE - 1));
}

static void a_running_program_cannot_be_written(void)
{
    EXPECT_ERROR(open(own_path, O_WRONLY), ETXTBSY);
}

static void a_pipe_write_that_is_cut_short_gives_its_count(void)
{
    int ends[2];
    char *bytes = map(MANY, RW, ANONYMOUS, -1, 0);

    EXPECT(pipe(ends) == 0 && signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    if (fork() == 0)
        _exit(read(ends[0], bytes, 10) != 10);
    close(ends[0]);

    ssize_t count = write(ends[1], bytes, MANY * PAGE);
    EXPECT(count >= 10 && count < MANY * PAGE);
    EXPECT_ERROR(write(ends[1], bytes, 1), EPIPE);
}

static void poll_and_select_wait_for_pipes(void)
{
    int ends[2];
    fd_set set;
    struct timeval briefly = {0, 2000};

    EXPECT_OK(pipe(ends));
    struct pollfd both[] = {{ends[0], POLLIN, 0}, {99, POLLIN, 0}};
    EXPECT_EQUAL(poll(both, 1, 2), 0);
    EXPECT(poll(both, 2, 0) == 1 && both[1].revents == POLLNVAL);
    FD_ZERO(&set);
    FD_SET(ends[0], &set);
    EXPECT(select(ends[0] + 1, &set, NULL, NULL, &briefly) == 0 && !FD_ISSET(ends[0], &set));
    if (fork() == 0)
        _exit(usleep(3000) || write(ends[1], "x", 1) != 1);
    FD_SET(ends[0], &set);
    EXPECT(select(ends[0] + 1, &set, NULL, NULL, NULL) == 1 && FD_ISSET(ends[0], &set));
    EXPECT(wait_for(-1) == 0 && close(ends[1]) == 0);
    EXPECT(poll(both, 1, -1) == 1 && both[0].revents == (POLLIN | POLLHUP));
}

static const struct test_case cases[] = {
    CASE(each_directory_takes_files),
    CASE(appending_holes_and_truncation),
    CASE(renaming_replaces_and_open_files_live_on),
    CASE(a_listing_has_the_new_files),
    CASE(times_follow_writes_and_stores),
    CASE(stdio_writes_a_file_larger_than_the_frames),
    CASE(appends_of_several_processes_stay_whole),
    CASE(a_running_program_cannot_be_written),
    CASE(a_pipe_write_that_is_cut_short_gives_its_count),
    CASE(poll_and_select_wait_for_pipes),
};

int main(int argc, char **argv)
{
    return RUN_CASES(cases, argc, argv);
}
