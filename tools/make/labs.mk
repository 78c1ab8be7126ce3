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

# The other C files in labs/ build only in a lab's tree.
LAB_STAMPS := $(LAB_PROGRAM_SOURCES:%=$(BUILD)/lint/%.ok)
lint-c: $(LAB_STAMPS)
$(LAB_STAMPS): TIDY_FLAGS = $(FREESTANDING) $(LAB_PROGRAM_FLAGS)

# Every lab's checks are a module of the same name, so mypy takes them one at a time.
lint-python: lint-labs
lint-labs:
	$(QUIET)for checks in $(wildcard labs/*/checks.py labs/*/checks) labs/common/models.py; do \
	    $(PYTHON) -m mypy --no-error-summary $$checks --cache-dir $(BUILD)/labs/mypy-cache || exit; done
