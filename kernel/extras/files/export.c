/* The end of the run: the files that the driver asked for go to the host, and then all go. */
#include "dev/link.h"
#include "files/names.h"
#include "vm/transfer.h"

enum { CHANNEL_FILES = 9, PIECE = 1024 };

/* A file is pieces that each follow their length. Then comes 0, or an error. */
static void send_length(int length)
{
    link_send(CHANNEL_FILES, &length, sizeof(length));
}

static int send_file(const char *name)
{
    char path[FULL_PATH_LIMIT], piece[PIECE];
    struct inode *inode;
    int error = path_make_full(ROOT, name, path);

    if (error || (error = name_find(path, &inode)))
        return error;
    for (uint32_t offset = 0; offset < inode->size; offset += PIECE) {
        uint32_t length = min(inode->size - offset, PIECE);

        if ((error = inode_copy_out(inode, offset, piece, length)))
            break;
        send_length((int)length);
        link_send(CHANNEL_FILES, piece, length);
    }
    inode_release(inode);
    return error;
}

ON(all_ended)
{
    struct file_contents names;

    if (archive_find(".faultline/get", &names) && names.size > 0 && !names.data[names.size - 1])
        for (uint32_t at = 0; at < names.size; at += strlen(names.data + at) + 1)
            send_length(send_file(names.data + at));
    while (pages_in_transit > 0)
        page_wait_for_transit(NULL);
    names_forget_all();
}
