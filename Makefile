# Builds Faultline. `make help` lists the targets.
#
# Each job has a file in tools/make/, found without a list. A comment that starts with two hashes
# after a target's name is its line in `make help`. Sources are found by wildcard too, so a new
# policy or program needs no edit here.

MAKEFLAGS += --no-builtin-rules --no-builtin-variables --no-print-directory
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

BUILD := build

# The other files use what these define, so they come first, and in this order.
FIRST := $(addprefix tools/make/,functions.mk toolchain.mk extras.mk kernel.mk user.mk \
    simulator.mk node.mk)
include $(FIRST)
include $(filter-out $(FIRST),$(sort $(wildcard tools/make/*.mk)))

.PHONY: all clean help

all: $(KERNEL) $(PROGRAM_ARCHIVE) $(SIMULATOR) ## Build the kernel, the programs and the simulator

clean: ## Remove all that was built
	rm -rf $(BUILD)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z][a-z0-9-]*:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' \
	    Makefile $(sort $(wildcard tools/make/*.mk))
	@echo
	@echo 'Settings: V=1 shows each command; COMPILER=clang; CROSS=PREFIX-; OPTIMIZE=-Og; WERROR=1'
