#include "load-control/admission.h"

bool admission_allows(uint32_t wanted, uint32_t taken, uint32_t frames)
{
    /* A process that is larger than memory would never fit, so alone it is always allowed. */
    return taken == 0 || taken + wanted <= frames;
}
