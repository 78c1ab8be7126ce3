# Real programs: those of tests/glibc/, built as a student would build them, and Debian's busybox.

BUSYBOX := $(BUILD)/busybox
GLIBC_SOURCES := $(sort $(wildcard tests/glibc/*.c))
GLIBC_PROGRAMS := $(GLIBC_SOURCES:tests/%.c=$(BUILD)/%)

.PHONY: busybox compare

busybox: $(BUSYBOX) ## Fetch Debian's static i386 busybox to build/busybox

compare: all $(BUSYBOX) ## Count busybox's faults under each policy; COMPARE='--frames 48 lru fifo'
	@$(DRIVER_PYTHON) -m bench.real_programs $(COMPARE)

$(BUSYBOX):
	$(call announce,FETCH)
	$(QUIET)tools/fetch-busybox $@.new
	$(publish)

$(GLIBC_PROGRAMS): $(BUILD)/glibc/%: tests/glibc/%.c tests/glibc/cases.h
	$(call announce,CC)
	$(QUIET)i686-linux-gnu-gcc -static -O2 -g $(WARNINGS) $(GLIBC_FLAGS) -o $@.new $< -lm
	$(publish)

$(BUILD)/glibc/known_references: GLIBC_FLAGS := -nostdlib -e known_start

test-build: $(BUSYBOX) $(GLIBC_PROGRAMS)
