# What the grader needs: the programs that checks run, and the commands that build a kernel.

PROBE_SOURCES := $(sort $(wildcard labs/common/probe/*.c))
LAB_OWN_SOURCES := $(sort $(wildcard labs/*/programs/*.c))
LAB_PROGRAM_SOURCES := $(PROBE_SOURCES) $(LAB_OWN_SOURCES)
LAB_PROGRAMS := $(addprefix $(BUILD)/labs/,probe $(basename $(notdir $(LAB_OWN_SOURCES))))
LAB_PROGRAM_FLAGS := $(USER_FLAGS) $(addprefix -I,$(wildcard labs/*/given/kernel/extras)) -Ikernel/extras
LAB_TOOLCHAIN := $(BUILD)/labs/toolchain

$(eval $(call compile,labs,$(LAB_PROGRAM_SOURCES),$(GUEST_CC) $(LAB_PROGRAM_FLAGS)))
$(call objects,labs,$(LAB_PROGRAM_SOURCES)): | guest-compiler

define lab_program
$(BUILD)/labs/$1: $(call objects,labs,$2) $(USER_LIBRARY)
	$$(call link_program)
endef
$(eval $(call lab_program,probe,$(PROBE_SOURCES)))
$(foreach c,$(LAB_OWN_SOURCES),$(eval $(call lab_program,$(basename $(notdir $c)),$c)))

$(eval $(call remember,$(BUILD)/labs/command,$(KERNEL_CC)))
$(LAB_TOOLCHAIN): $(BUILD)/labs/command tools/make/grader.mk $(LAB_PROGRAMS) | guest-compiler
	$(call announce,GEN)
	$(QUIET)printf '%s\n' 'compile $(KERNEL_CC) -O0' 'link $(GUEST_LINK)' 'library '$(LIBGCC) \
	    'symbols $(call first_program,$(CROSS)nm llvm-nm nm)' >$@.new
	$(publish)

.PHONY: grader
all: $(LAB_PROGRAMS)
grader: $(LAB_TOOLCHAIN) $(PROGRAM_ARCHIVE) $(SIMULATOR)
