/* Why a call failed, with Linux's numbers. */
#pragma once

#include <syscall/errors.h>

extern int errno;

/* Describes an error number in a few words. */
const char *strerror(int error);
