# The kernel's parsers of untrusted input, built for the host under sanitizers with their fuzzer.

PARSER_FUZZ := $(BUILD)/parser-fuzz
PARSER_FUZZ_SOURCES := tests/host/parser_fuzz.c kernel/proc/elf.c kernel/dev/cpio.c \
    kernel/lib/option.c

# The kernel's headers turn addresses into pointers, which are wider here; the parsers never do.
PARSER_FUZZ_FLAGS := $(SANITIZE) -I. -idirafter user/lib -Wno-int-to-pointer-cast -Wno-pointer-to-int-cast

$(eval $(call host_program,parser-fuzz,$(PARSER_FUZZ),$(PARSER_FUZZ_SOURCES),$(PARSER_FUZZ_FLAGS)))
$(BUILD)/lint/tests/host/parser_fuzz.c.ok: WARNINGS += -Wno-int-to-pointer-cast \
    -Wno-pointer-to-int-cast

test-build: $(PARSER_FUZZ)
