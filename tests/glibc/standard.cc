/* The parts of C++'s library, and of C's, that reach the kernel from one thread. */
#include <chrono>
#include <condition_variable>
#include <execinfo.h>
#include <filesystem>
#include <fstream>
#include <future>
#include <iostream>
#include <malloc.h>
#include <mutex>
#include <pthread.h>
#include <random>
#include <shared_mutex>
#include <thread>
#include <unistd.h>

#define SHOW(expression) (std::cout << #expression " = " << (expression) << std::endl)

namespace fs = std::filesystem;
using namespace std::chrono_literals;

static void waiting()
{
    std::once_flag once;
    std::timed_mutex timed;
    std::shared_mutex shared;
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::promise<int> promise;
    auto future = promise.get_future();
    auto start = std::chrono::steady_clock::now();

    std::call_once(once, [] { SHOW("once"); });
    SHOW(timed.try_lock_for(1ms) && shared.try_lock_shared());
    SHOW(std::condition_variable().wait_for(lock, 2ms) == std::cv_status::timeout);
    SHOW(future.wait_for(2ms) == std::future_status::timeout);
    promise.set_value(7);
    SHOW(future.get());
    std::this_thread::yield();
    std::this_thread::sleep_for(2ms);
    SHOW(std::chrono::steady_clock::now() - start >= 6ms);
}

static void files()
{
    fs::create_directory("/tmp"); /* which a bare Linux lacks */
    std::ofstream("first") << "one " << 2;
    fs::copy_file("first", "second");
    fs::rename("second", "third");
    fs::resize_file("first", 3);
    fs::permissions("first", fs::perms::owner_read);
    fs::last_write_time("first", fs::last_write_time("third"));
    SHOW(std::ifstream("third").rdbuf());
    SHOW(fs::file_size("first"));
    SHOW(fs::equivalent("first", fs::canonical("./first")));
    SHOW(fs::is_directory(fs::temp_directory_path()) && fs::space(".").available > 0);
    SHOW(std::distance(fs::directory_iterator("."), {}) >= 2);
    SHOW(fs::remove("first") + fs::remove_all("third") + fs::exists("third"));
}

static void the_rest()
{
    pthread_attr_t attributes;
    void *calls[8];

    try {
        throw std::runtime_error("thrown");
    } catch (const std::exception &error) {
        SHOW(error.what());
    }
    SHOW(std::random_device()() != std::random_device("/dev/urandom")());
    SHOW(std::thread::hardware_concurrency() > 0 && sched_getcpu() >= 0);
    SHOW(pthread_getattr_np(pthread_self(), &attributes));
    SHOW(backtrace(calls, 8) > 1);
    SHOW(clock() >= 0 && sysconf(_SC_AVPHYS_PAGES) > 0 && getpgrp() >= 0);

    void *large = realloc(malloc(1 << 20), 8 << 20);
    SHOW(large && malloc_trim(0) >= 0);
    free(large);
}

int main()
{
    waiting();
    files();
    the_rest();
}
