# User programs. Each file of user/programs/ becomes build/user/NAME, with symbols for GDB, and a
# stripped copy goes into the boot archive. Each file of tests/programs/ becomes build/tests/NAME.

PROGRAM_ARCHIVE := $(BUILD)/programs.cpio
USER_LIBRARY := $(BUILD)/objects/user/library.a

LIBRARY_SOURCES := $(sort $(wildcard user/lib/*.c user/lib/*.S))
PROGRAM_SOURCES := $(sort $(wildcard user/programs/*.c))
TEST_PROGRAM_SOURCES := $(sort $(wildcard tests/programs/*.c))
USER_SOURCES := $(LIBRARY_SOURCES) $(PROGRAM_SOURCES) $(TEST_PROGRAM_SOURCES)
USER_FLAGS := $(GUEST_FLAGS) -O2 -Iuser/lib -Ikernel -Itools/sim

PROGRAMS := $(PROGRAM_SOURCES:user/programs/%.c=$(BUILD)/user/%)
STRIPPED_PROGRAMS := $(PROGRAM_SOURCES:user/programs/%.c=$(BUILD)/objects/stripped/%)
TEST_PROGRAMS := $(TEST_PROGRAM_SOURCES:tests/programs/%.c=$(BUILD)/tests/%)

$(eval $(call compile,user,$(USER_SOURCES),$(GUEST_CC) $(USER_FLAGS)))
$(eval $(call remember,$(BUILD)/objects/user/library-sources,$(LIBRARY_SOURCES)))
$(eval $(call remember,$(BUILD)/objects/user/program-sources,$(PROGRAM_SOURCES)))
$(call objects,user,$(USER_SOURCES)): | guest-compiler

$(USER_LIBRARY): $(call objects,user,$(LIBRARY_SOURCES)) $(BUILD)/objects/user/library-sources
	$(call announce,AR)
	$(QUIET)rm -f $@ && $(GUEST_AR) rcs $@ $(filter %.o,$^)

# $(call link_program,FLAGS). The support library calls back into ours, hence the group.
define link_program
$(call announce,LD)
$(QUIET)$(GUEST_LINK) $1 -u _start -o $@.new $(filter %.o,$^) \
    --start-group $(USER_LIBRARY) $(LIBGCC) --end-group
$(publish)
endef

$(PROGRAMS): $(BUILD)/user/%: $(call objects,user,user/programs/%.c) $(USER_LIBRARY)
	$(call link_program)

$(STRIPPED_PROGRAMS): $(BUILD)/objects/stripped/%: $(call objects,user,user/programs/%.c) \
    $(USER_LIBRARY)
	$(call link_program,--strip-all)

$(TEST_PROGRAMS): $(BUILD)/tests/%: $(call objects,user,tests/programs/%.c) $(USER_LIBRARY)
	$(call link_program)

$(PROGRAM_ARCHIVE): $(PROGRAMS) $(STRIPPED_PROGRAMS) $(BUILD)/objects/user/program-sources
	$(call announce,CPIO)
	$(QUIET)$(DRIVER_PYTHON) -m faultline_driver.archive $(STRIPPED_PROGRAMS) >$@.new
	$(publish)

.PHONY: test-programs
test-programs: $(TEST_PROGRAMS)
