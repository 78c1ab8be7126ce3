/* Marks what a lab leaves for you to write. Policies also build into the simulator, on the host. */
#pragma once

#define TODO_TEXT "%s:%d: %s is not written yet: see the handout of the %s lab"

#if __STDC_HOSTED__
#include <stdio.h>
#include <stdlib.h>
#define TODO(lab) (fprintf(stderr, TODO_TEXT "\n", __FILE__, __LINE__, __func__, lab), exit(125))
#else
#include "dev/terminal.h"
#define TODO(lab) panic(TODO_TEXT, __FILE__, __LINE__, __func__, lab)
#endif
