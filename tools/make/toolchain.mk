# Which compilers to use, and the flags that all guest code shares. CFLAGS, CPPFLAGS and LDFLAGS
# from the environment are ignored: they describe programs for the host's C library.

CROSS ?= $(patsubst %gcc,%,$(call first_program,i686-linux-gnu-gcc i686-elf-gcc))
CROSS := $(CROSS)
COMPILER ?= $(if $(CROSS),gcc,$(if $(and $(call have,clang),$(call have,ld.lld)),clang,gcc))

ifeq ($(COMPILER),clang)
GUEST_CC := clang --target=i686-unknown-none-elf
GUEST_LD := ld.lld
GUEST_AR := $(call first_program,llvm-ar $(CROSS)ar ar)
else ifeq ($(COMPILER),gcc)
# A thread that waits puts a node from its own stack on a list. New versions of GCC do not see that
# list_remove takes it off again, and warn.
GUEST_CC := $(CROSS)gcc -Wno-dangling-pointer
GUEST_LD := $(CROSS)ld
GUEST_AR := $(CROSS)ar
else
$(error COMPILER is gcc or clang, not '$(COMPILER)')
endif

# 64-bit division calls the compiler's support library. The shell looks for it at link time.
ifneq ($(CROSS),)
LIBGCC := "$$($(CROSS)gcc -print-libgcc-file-name)"
else
LIBGCC := "$$(clang --target=i386-linux-gnu --rtlib=compiler-rt -print-libgcc-file-name)"
endif

HOST_CC ?= $(or $(call first_program,cc gcc clang),cc)

# The distribution's own Python is the one that sees the modules that its packages install.
PYTHON ?= $(or $(call have,/usr/bin/python3),python3)
DRIVER_PYTHON = PYTHONPATH=tools $(PYTHON)

# A newer compiler's new warning must not stop a student's build, so only CI sets WERROR.
WARNINGS := -Wall -Wextra -Wshadow -Wundef -Wstrict-prototypes -Wno-unused-parameter \
    -Wno-missing-field-initializers $(if $(filter 1,$(WERROR)),-Werror)

# Debug information names sources from the top of the tree, so a tree may be moved or installed.
RELATIVE_PATHS := -fdebug-prefix-map="$$PWD"=.

# Each -fno- turns off something that a distribution's compiler may do unasked.
GUEST_FLAGS := -std=gnu11 -g -march=i686 -ffreestanding -fno-pie -fno-stack-protector \
    -fcf-protection=none -U_FORTIFY_SOURCE \
    -fno-asynchronous-unwind-tables -fno-omit-frame-pointer -fno-strict-aliasing
GUEST_LINK := $(GUEST_LD) -m elf_i386 -static --build-id=none -z noexecstack

# Guest objects wait for this check, so that a missing compiler is one line with a remedy.
.PHONY: guest-compiler
guest-compiler:
ifeq ($(if $(CROSS)$(filter clang,$(COMPILER)),$(call have,$(firstword $(GUEST_CC)))),)
	$(error No i686 cross compiler. Install gcc-i686-linux-gnu (`make setup` does), \
	    i686-elf-gcc, or clang and lld)
endif
