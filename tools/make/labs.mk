# The labs. Those of version 1 are built by release 1's own tree: see release-1.mk.

.PHONY: grade grader bench-labs

grader: $(BUILD)/release-1.tar

grade:
	$(error This is not a lab's tree; `tools/faultline lab start NAME DIR` writes one)

bench-labs: all grader ## Measure grading against an empty `faultline run` (about a minute)
	@$(DRIVER_PYTHON) -m bench.grading
