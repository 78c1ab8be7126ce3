# Working on a lab.

.PHONY: setup run grade

setup: ## Install the packages that the labs need
	@tools/setup build run tools

run: $(KERNEL) $(PROGRAM_ARCHIVE) ## Boot to the shell in this terminal; OPTIONS='--frames 64'
	@tools/faultline shell $(OPTIONS)

LABS := $(notdir $(patsubst %/lab.ini,%,$(wildcard labs/*/lab.ini)))
LAB ?= $(if $(word 2,$(LABS)),,$(LABS))

grade: ## Grade your work; LAB=NAME chooses among several labs, and CHECK=NAME runs one check
	$(if $(LAB),,$(error Say which lab, as in `make grade LAB=NAME`. This tree has: $(LABS)))
	@tools/faultline lab grade $(LAB) . $(if $(CHECK),$(addprefix --check ,$(CHECK)),--earlier)
