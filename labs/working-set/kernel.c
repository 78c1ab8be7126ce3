/* Lets the probe put questions to the admission rule. */
#include "grader/calls.h"
#include "load-control/admission.h"
#include "syscall/syscall.h"

SYSCALL(lab, FL_LAB)
{
    return admission_allows(argument[0], argument[1], argument[2]);
}
