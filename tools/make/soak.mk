# The long stress run. SOAK passes words to it: make soak SOAK='--faults 5000000 --seed 7'

.PHONY: soak

soak: all $(BUILD)/tests/sharers ## Take 100 million page faults under every policy and option, checking every byte
	@tools/setup build run test
	$(DRIVER_PYTHON) tests/soak.py $(SOAK)
