"""The parts of `faultline compare`."""
