/* Lets a check measure memory and make it scarce. It knows the pager only through vm.h. */
#include "grader/calls.h"
#include "grader/project.h"
#include "lib/kmalloc.h"
#include "syscall/syscall.h"

enum { OBJECTS_IN_A_PAGE = 34, MOST_FRAMES = 8192 }; /* no check that counts has more */

/* Pages or objects that we keep from the pager. Each holds the link to the next. */
struct hoard {
    struct hoard *next;
};

static struct hoard *pages, *objects;

static void *object_get(void)
{
    return kmalloc(sizeof(struct hoard));
}

static int take_all(struct hoard **hoard, void *(*get)(void))
{
    int count = 0;

    for (struct hoard *item; (item = get()); count++) {
        item->next = *hoard;
        *hoard = item;
    }
    return count;
}

static void give_back(struct hoard **hoard, void (*free)(void *memory), uint32_t most)
{
    for (struct hoard *item; most > 0 && (item = *hoard); most--) {
        *hoard = item->next;
        free(item);
    }
}

static void leave_frames(uint32_t count)
{
    take_all(&pages, kernel_page_get);
    take_all(&objects, object_get);
    give_back(&pages, kernel_page_free, count);
}

static void give_all_back(void)
{
    give_back(&pages, kernel_page_free, UINT32_MAX);
    give_back(&objects, kfree, UINT32_MAX);
}

static int count_present(void)
{
    static uint16_t census, counted_in[MOST_FRAMES];
    int count = 0;

    census++;
    processes_for_each (process) {
        if (!process->space)
            continue;
        pte_for_each (pte, address, space_directory(process->space), 0, USER_END) {
            uint32_t frame = *pte / PAGE_SIZE % MOST_FRAMES;

            if (*pte & BIT_PRESENT && counted_in[frame] != census) {
                counted_in[frame] = census;
                count++;
            }
        }
    }
    return count;
}

/* A pager may spare a few pages, so those that are still present count as room too. */
static int measure_room(void)
{
    int frames = take_all(&pages, kernel_page_get);
    int spare_objects = take_all(&objects, object_get);

    frames += count_present();
    give_all_back();
    return frames * OBJECTS_IN_A_PAGE + spare_objects;
}

static struct {
    syscall_handler **entry, *handle;
    uint32_t frames;
} starved;

static int call_starved(const uint32_t *argument)
{
    *starved.entry = starved.handle;
    leave_frames(starved.frames);

    int answer = starved.handle(argument);
    give_all_back();
    return answer;
}

static int starve(syscall_handler **entry, uint32_t frames)
{
    if (!entry || !*entry || *entry == call_starved)
        return -EINVAL;
    starved.entry = entry;
    starved.handle = *entry;
    starved.frames = frames;
    *entry = call_starved;
    return 0;
}

SYSCALL(project, FL_LAB)
{
    switch (argument[0]) {
    case PROJECT_FAULT:
        return fault_take(own_space(), argument[1], argument[2], current_thread->context.user->eip);
    case PROJECT_FAULT_AHEAD:
        return fault_ahead(own_space(), argument[1], argument[2]);
    case PROJECT_SIZE:
        return (int)space_size(own_space());
    case PROJECT_PRESENT:
        return count_present();
    case PROJECT_LIMIT:
        return vm_set_frames(argument[1]) < 0 ? -ENOMEM : count_present();
    case PROJECT_ROOM:
        return measure_room();
    case PROJECT_LEAVE:
        if (argument[1] > 0)
            leave_frames(argument[1]);
        else
            give_all_back();
        return 0;
    case PROJECT_STARVE:
        return starve(syscall_entry(argument[1]), argument[2]);
    default:
        return wayward_disk_control(argument[0], argument[1], argument[2]);
    }
}
