# The simulator: the kernel's own policy files, built for the host. Tests also use a copy that
# checks itself with AddressSanitizer and UndefinedBehaviorSanitizer.

SIMULATOR := $(BUILD)/sim
SANITIZED_SIMULATOR := $(BUILD)/sim-sanitized

SIMULATOR_SOURCES := $(call find_files,tools/sim,*.c) $(SHARED_POLICY_SOURCES)
HOST_FLAGS := -std=gnu11 -g -Ikernel -Ikernel/extras -Itools/sim
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# $(eval $(call host_program,VARIANT,FILE,SOURCES,FLAGS))
define host_program
$(call compile,$1,$3,$(HOST_CC) $(HOST_FLAGS) $4)
$(call remember,$(BUILD)/objects/$1/sources,$3)
$2: $(call objects,$1,$3) $(BUILD)/objects/$1/sources
	$$(call announce,LD)
	$$(QUIET)$(HOST_CC) $4 -o $$@.new $$(filter %.o,$$^) -lm
	$$(publish)
endef

$(eval $(call host_program,sim,$(SIMULATOR),$(SIMULATOR_SOURCES),-O2))
$(eval $(call host_program,sim-sanitized,$(SANITIZED_SIMULATOR),$(SIMULATOR_SOURCES),$(SANITIZE)))
