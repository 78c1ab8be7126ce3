"""The scripts that checks write for the probe."""

from random import Random

import pytest

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import Script
from faultline_driver.lab.verdict import GraderError


@pytest.mark.long
def test_too_many_children_are_the_checks_mistake(tmp_path):
    script = Script(Bench(tmp_path, tmp_path / "probe", 1, Random(1), None))

    def fork(count):
        for _ in range(count):
            with script.child():
                pass

    fork(16)
    script.wait()
    fork(10)
    with script.child():  # which knows its ten elder siblings
        fork(6)
        with pytest.raises(GraderError, match="16 children"):
            fork(1)
