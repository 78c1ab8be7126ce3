# The kernel, built twice: optimised, and for GDB with every variable and call kept.

KERNEL := $(BUILD)/kernel.elf
DEBUG_KERNEL := $(BUILD)/debug/kernel.elf

OPTIMIZE ?= -O3
CORE_FOLDERS := boot arch kernel \
    $(filter-out kernel/extras kernel/policy,$(patsubst %/.,%,$(wildcard kernel/*/.)))
BORROWED_SOURCES := user/lib/format.c user/lib/string.c \
    $(if $(filter replay,$(EXTRAS)),tools/sim/replay/run.c)
KERNEL_SOURCES := $(sort $(wildcard $(addsuffix /*.[cS],$(CORE_FOLDERS)))) $(POLICY_SOURCES) \
    $(EXTRA_SOURCES)

# The kernel does not save floating-point or vector registers on entry, so it must not use them.
KERNEL_FLAGS := $(GUEST_FLAGS) -mgeneral-regs-only -mtune=generic -I. -Ikernel -Ikernel/extras \
    -Iuser/lib -Itools/sim
KERNEL_CC := $(GUEST_CC) $(KERNEL_FLAGS)

$(eval $(call compile,kernel,$(KERNEL_SOURCES) $(BORROWED_SOURCES),$(KERNEL_CC) $(OPTIMIZE)))
$(eval $(call compile,debug,$(KERNEL_SOURCES) $(BORROWED_SOURCES),$(KERNEL_CC) -O0 -g3 -fno-inline))

# $(eval $(call link_kernel,VARIANT,FILE,OBJECTS))
define link_kernel
$(call remember,$(BUILD)/objects/$1/objects,$3)
$3: | guest-compiler
$2: $3 linker.ld $(BUILD)/objects/$1/objects
	$$(call announce,LD)
	$$(QUIET)$(GUEST_LINK) -T linker.ld -o $$@.new $$(filter %.o,$$^) $$(LIBGCC)
	$$(publish)
endef

$(eval $(call link_kernel,kernel,$(KERNEL),$(call objects,kernel,$(KERNEL_SOURCES) $(BORROWED_SOURCES))))
$(eval $(call link_kernel,debug,$(DEBUG_KERNEL),$(call objects,debug,$(KERNEL_SOURCES) $(BORROWED_SOURCES))))

.PHONY: debug
debug: $(DEBUG_KERNEL) ## Build the kernel that GDB steps through
