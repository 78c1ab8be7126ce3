# What checks and measures the policies on the host.

POLICY_STRESS := $(BUILD)/policy-stress
POLICY_STRESS_SOURCES := tests/host/policy_stress.c $(SHARED_POLICY_SOURCES)

# A lab's tree and an installed one have no tests.
ifneq ($(wildcard tests/host/policy_stress.c),)
$(eval $(call host_program,policy-stress,$(POLICY_STRESS),$(POLICY_STRESS_SOURCES),$(SANITIZE)))
test-build: $(POLICY_STRESS)
endif

.PHONY: bench-sim
bench-sim: $(SIMULATOR) ## Measure the simulator against `wc -w` (about a minute)
	@$(DRIVER_PYTHON) -m bench.simulator
