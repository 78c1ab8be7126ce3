# Format and static checks. clang-tidy leaves a stamp for each file, and so rechecks only changes.

SOURCE_FOLDERS := boot arch kernel user tools labs tests
sources_named = $(foreach folder,$(SOURCE_FOLDERS),$(call find_files,$(folder),$1))
C_FILES = $(call sources_named,*.[ch]) $(call sources_named,*.cc)

# Known by their first line. tools/faultline only starts as one, and goes on as Python.
SHELL_SCRIPTS = $$(grep -rnIE '^\#!.*[/ ](ba)?sh$$|^\# shellcheck shell=' .ci \
    $(wildcard $(SOURCE_FOLDERS)) | sed -n 's/:1:\#.*//p' | grep -vx tools/faultline)

.PHONY: lint lint-format lint-c lint-python lint-shell lint-js format

lint: ## Check format and style: clang-format, clang-tidy, flake8, mypy, shellcheck, ESLint, tsc
	@tools/setup build tools site lint
	@$(MAKE) $(PARALLEL) --keep-going --output-sync lint-format lint-python lint-shell lint-js \
	    lint-c

format: ## Reformat the C sources
	$(QUIET)clang-format -i $(C_FILES)

lint-format:
	$(QUIET)clang-format --dry-run --Werror $(C_FILES)

lint-python:
	$(QUIET)$(PYTHON) -m flake8 tools/faultline $(wildcard $(SOURCE_FOLDERS))
	$(QUIET)$(PYTHON) -m mypy

lint-shell:
	$(QUIET)shellcheck $(SHELL_SCRIPTS)

lint-js: $(NODE_PACKAGES)
	$(QUIET)$(call node_tool,eslint) --config tools/site/eslint.config.cjs tools
	$(QUIET)$(call node_tool,tsc) --checkJs --project tools/site

# Listing every file takes time that the other targets should not pay.
ifneq ($(filter lint-c $(BUILD)/lint/%,$(MAKECMDGOALS)),)
stamps = $(patsubst %,$(BUILD)/lint/%.ok,$(filter %.c,$1))
FREESTANDING := --target=i686-unknown-none-elf

lint-c: $(call stamps,$(filter-out labs/%,$(C_FILES)))

# A file that belongs to nothing below is an ordinary C program for the guest.
TIDY_FLAGS = --target=i686-linux-gnu -std=gnu11 -isystem /usr/i686-linux-gnu/include
$(call stamps,$(KERNEL_SOURCES)): TIDY_FLAGS = $(FREESTANDING) $(KERNEL_FLAGS)
$(call stamps,$(USER_SOURCES) $(BENCH_SOURCES)): TIDY_FLAGS = $(FREESTANDING) $(USER_FLAGS)
$(BUILD)/lint/tools/sim/%: TIDY_FLAGS = $(HOST_FLAGS)
$(BUILD)/lint/tests/host/%: TIDY_FLAGS = $(HOST_FLAGS) -I.

$(BUILD)/lint/%.ok: % $(filter %.h,$(C_FILES)) .clang-tidy
	$(call announce,TIDY)
	$(QUIET)clang-tidy --quiet $< -- $(TIDY_FLAGS) $(WARNINGS) -fno-caret-diagnostics
	@touch $@
endif
