"""Settings for every test. The helpers are in harness.py and terminal.py."""

import os
import signal

import pytest

from faultline_driver import build
from faultline_driver.lab import release1

pytest.register_assert_rewrite("harness", "terminal")

# Under `make test`, these would tie each make that a test starts to the outer one.
for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
    os.environ.pop(name, None)

# A shell starts a background job with SIGINT ignored, and every program that a test starts would
# inherit that. A handler is not inherited, so they get the default, as from a terminal.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def old_tree():
    """Release 1's tree."""
    if not build.ensure(release1.ARCHIVE).exists():
        pytest.skip("needs the git history")
    return release1.tree()
