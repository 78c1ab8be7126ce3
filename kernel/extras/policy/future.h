/* Who answers frame_next_use in the kernel. Only a replay knows the future. */
#pragma once

#include "policy/policy.h"

extern policy_time_t (*next_use_of)(struct frame *frame);
