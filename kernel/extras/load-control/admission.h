/* The rule of working-set load control: a process runs only if its working set is in memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/*
 * Whether a process that needs `wanted` frames may be in memory, when the others that are there
 * need `taken` of the `frames` between them. `taken` is 0 if there are no others, and either need
 * may exceed `frames`. It decides both who is suspended and who is readmitted.
 */
bool admission_allows(uint32_t wanted, uint32_t taken, uint32_t frames);
