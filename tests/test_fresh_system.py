"""The README's commands on each bare Debian. `make test-debian` runs these; see docs/testing.md."""

import os
import re

import pytest

from bare_debian import BareDebian
from harness import ROOT

pytestmark = pytest.mark.debian

SUITES = {"12": "bookworm", "13": "trixie", "unstable": "unstable"}
TOOLS = {"GCC": "i686-linux-gnu-gcc", "QEMU": "qemu-system-i386", "GDB": "gdb"}


@pytest.fixture(autouse=True)
def can_make_a_root():
    assert os.geteuid() == 0, "debootstrap and chroot need root"
    assert (ROOT / ".git").exists(), "the last commit is tested, so this needs a git checkout"


def start_as_the_readme_says(debian):
    """Runs `make demo`, and pages a C program with what that installed. Returns the versions."""
    demo = debian.run("demo", "make demo")
    assert all(word in demo for word in ("--boot grub", "clock", "second-chance", "working-set"))
    program = debian.run("program", "tools/faultline doctor; "
                         "i686-linux-gnu-gcc -static -g -o /tmp/a.out docs/examples/matrix.c; "
                         "tools/faultline compare /tmp/a.out")
    assert re.search(r"main \(matrix.c:\d+\) +by_columns", program)

    versions = {name: re.search(rf"{tool} (\d+\.\d+)", program)[1] for name, tool in TOOLS.items()}
    print(f"\n  {versions}", end="")
    return versions


def install_both_ways(debian):
    """An empty file system hides the checkout from the installed copies."""
    debian.run("install", 'make install PREFIX="/opt/my tools"; make deb; '
               'cp build/*.deb tests/use-installed /srv; mount -t tmpfs hidden "$PWD"; cd /; '
               "id student || useradd student; apt-get install -y /srv/*.deb; "
               "su student -c /srv/use-installed; "
               "apt-get purge -y faultline; test ! -e /usr/lib/faultline; "
               """su student -c 'PATH="/opt/my tools/bin:$PATH" /srv/use-installed'""")


def run_tests(debian, command):
    summary = debian.run("tests", command).splitlines()[-1]
    print(f"\n  {summary}")
    assert re.search(r"\d+ passed", summary)


@pytest.mark.parametrize("release", SUITES)
def test_debian(release):
    debian = BareDebian(SUITES[release])
    versions = start_as_the_readme_says(debian)
    if release == "unstable":  # here for its new tools, whose versions change every week
        run_tests(debian, "tools/setup test; make -j$(nproc) WERROR=1 all installed-outputs; "
                  "python3 -m pytest -n auto tests/test_gdb*.py tests/test_tutorial.py")
        return

    install_both_ways(debian)  # before `make test` adds packages, which could hide a missing one
    run_tests(debian, "make test")
    row = f"| Debian {release} | {' | '.join(versions.values())} |"
    assert row in (ROOT / "docs/setup.md").read_text()
