# The labs, as the instructor has them. grader.mk is the part that a student's tree has too.

.PHONY: grade mutants bench-labs lint-labs

grader: $(BUILD)/release-1.tar
test-build installed-outputs: grader
INSTALLED_OUTPUTS += $(LAB_PROGRAMS) $(LAB_TOOLCHAIN)

grade:
	$(error This is not a lab's tree; `tools/faultline lab start NAME DIR` writes one)

bench-labs: all grader ## Measure grading against an empty `faultline run` (about a minute)
	@$(DRIVER_PYTHON) -m bench.grading

mutants: grader ## Grade mechanical changes of the labs' references; MUTANTS='swap --sample 20'
	@$(DRIVER_PYTHON) tests/lab_mutants.py $(MUTANTS)

LAB_STAMPS := $(LAB_PROGRAM_SOURCES:%=$(BUILD)/lint/%.ok)
lint-c: $(LAB_STAMPS)
$(LAB_STAMPS): TIDY_FLAGS = $(FREESTANDING) $(LAB_PROGRAM_FLAGS)

# The labs' part of the kernel builds only in a student's tree, so clang-tidy takes its headers from
# one. A starter.c is pieces of files, and the pager's reference is part of our own pager.
ifneq ($(filter lint-c $(BUILD)/lint/%,$(MAKECMDGOALS)),)
lab_stamps = $(patsubst %,$(BUILD)/lint/%.ok,$(filter-out %/starter.c $(LAB_PROGRAM_SOURCES), \
    $(call find_files,$1,*.c)))
tree_flags = $(FREESTANDING) $(patsubst -I%,-I$(BUILD)/lint/trees/$1/%,$(KERNEL_FLAGS))
TERM_STAMPS := $(filter-out $(call lab_stamps,labs/pager) $(call lab_stamps,tests/labs/pager), \
    $(call lab_stamps,labs) $(call lab_stamps,tests/labs))
PAGER_STAMPS := $(filter-out $(call lab_stamps,labs/pager/solution), \
    $(call lab_stamps,labs/pager) $(call lab_stamps,tests/labs/pager))

lint-c: $(call lab_stamps,labs)
$(call lab_stamps,labs/pager/solution): TIDY_FLAGS = $(FREESTANDING) $(KERNEL_FLAGS)
$(TERM_STAMPS): TIDY_FLAGS = $(call tree_flags,all)
$(TERM_STAMPS): | $(BUILD)/lint/trees/all
$(PAGER_STAMPS): TIDY_FLAGS = -I$(<D)/.. $(call tree_flags,pager)
$(PAGER_STAMPS): | $(BUILD)/lint/trees/pager

$(BUILD)/lint/trees/%: $(SIMULATOR) $(wildcard labs/*/lab.ini) \
    $(foreach folder,arch kernel labs user/lib,$(call find_files,$(folder),*.h))
	$(call announce,GEN)
	$(QUIET)rm -rf $@
	$(QUIET)said=$$(tools/faultline lab start $* $@ 2>&1) || { echo "$$said"; exit 1; }
endif

# Every lab's checks are a module of the same name, so mypy takes them one at a time.
lint-python: lint-labs
lint-labs:
	$(QUIET)for checks in $(wildcard labs/*/checks.py labs/*/checks) labs/common/models.py; do \
	    $(PYTHON) -m mypy --no-error-summary $$checks --cache-dir $(BUILD)/labs/mypy-cache || exit; done
