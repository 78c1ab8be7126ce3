# The tests. TESTS passes words to pytest: make test TESTS='tests/test_run.py -k timeout'

PYTEST = $(PYTHON) -m pytest -n auto $(TESTS)

.PHONY: test test-long test-debian test-build

test: ## Install what is missing, then run the tests
	@tools/setup build run iso tools site test
	@$(MAKE) $(PARALLEL) test-build
	$(PYTEST) --junit-xml=$(BUILD)/test-results.xml

test-long: ## Run the tests that take too long for `make test`
	@tools/setup build run iso tools site test bench long
	@$(MAKE) $(PARALLEL) test-build
	$(PYTEST) -m long

DEBIAN := 12 13 unstable

# One root at a time, because the tests in each use every core.
test-debian: ## Run the README's commands in bare Debian roots; DEBIAN=13 picks one, REUSE=1 is faster
	@tools/setup build debian
	$(PYTHON) -m pytest -m debian -sv --tb=short --durations=0 $(foreach release,$(DEBIAN),\
	    'tests/test_fresh_system.py::test_debian[$(release)]')

# Built ahead, so that no test waits for another's build.
test-build: all installed-outputs $(SANITIZED_SIMULATOR) $(TEST_PROGRAMS)
