/* vfork: the child runs in its parent's space, and the parent waits for it to exec or exit. */
#pragma once

/* Returns the child's pid, or an error. May sleep. */
int process_vfork(void);
