# Setting up and booting. A target that installs packages goes on in a second make, because this
# one chose its compiler before there was one.

ISO := $(BUILD)/faultline.iso

.PHONY: setup demo demo-grub demo-direct run run-vga iso

setup: ## Install the packages that every faultline command needs
	@tools/setup build run iso tools

demo: ## Install what is missing, build, and show paging at work, booted through GRUB
	@tools/setup build run --also iso tools
	@$(MAKE) $(PARALLEL) demo-$$(tools/setup --has iso && echo grub || echo direct)

# Without GRUB for a PC, as on an ARM host, QEMU loads the kernel itself.
demo-grub: iso
demo-grub demo-direct: demo-%: all
	tools/faultline run --boot $* demo </dev/null

run: $(KERNEL) $(PROGRAM_ARCHIVE) ## Boot to the shell in this terminal; OPTIONS='--frames 64'
	@tools/faultline shell $(OPTIONS)

run-vga: $(KERNEL) $(PROGRAM_ARCHIVE) ## The same, with the live memory map in a window
	@tools/faultline shell --vga $(OPTIONS)

iso: $(ISO) ## Make build/faultline.iso, which boots any PC emulator with a BIOS

$(ISO): $(KERNEL) $(PROGRAM_ARCHIVE) boot/grub.cfg
	$(call announce,ISO)
	$(QUIET)$(DRIVER_PYTHON) -m faultline_driver.iso $@.new $(KERNEL) $(PROGRAM_ARCHIVE)
	$(publish)
