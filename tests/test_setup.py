"""Installing what is missing, with stand-ins for apt-get and sudo; and `faultline doctor`."""

import json
import shlex
import shutil

import pytest

from faultline_driver.debugger.finding import find_gdb
from harness import ROOT, execute, faultline, make, one_line, path_with


class System:
    """A PATH that lacks QEMU and GDB. Its stand-ins only note how they were called."""

    def __init__(self, folder):
        self.path = path_with(folder / "bin", ["env", "xorriso"])
        self._log = folder / "log"
        self._log.touch()
        self.add("uname", "echo x86_64")

    def add(self, name, script=None):
        script = script or f'echo "{name} $*" >>"{self._log}"'
        (self.path / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.path / name).chmod(0o755)

    def add_apt(self):
        self.add("apt-get")
        self.add("id", "echo 0")

    def add_clang(self):
        """With all that it needs to build the kernel."""
        self.add("clang", f'case $1 in --version) echo "clang version 19.1.7" ;; '
                          f'*) echo "{self._log}" ;; esac')
        self.add("ld.lld")
        self.add("make", "echo GNU Make 4.4.1")

    def add_gdb(self, version="16.3", knows_i386=True, has_python=True, name="gdb"):
        self.add(name, "\n".join([
            f'echo "GNU gdb (Debian 9.9-1) {version}"',
            *(["""echo 'The target architecture is set to "i386".'"""] if knows_i386 else []),
            *(["echo Python answers"] if has_python else []),
            f"exit {int(not (knows_i386 and has_python))}"]))

    def doctor(self):
        """Returns the rows, as lines of single-spaced words."""
        text = faultline("doctor", env={"PATH": self.path}, status=1).out
        return [" ".join(line.split()) for line in text.splitlines()]

    def setup(self, *groups, status=0):
        return execute(ROOT / "tools/setup", *groups, env={"PATH": self.path}, status=status).err

    def calls(self):
        return self._log.read_text().splitlines()


@pytest.fixture
def system(tmp_path):
    return System(tmp_path)


def test_root_installs_directly_and_only_what_is_missing(system):
    system.add_apt()
    system.setup("run", "iso")
    assert system.calls() == [
        "apt-get update -q",
        "apt-get install -q -y --no-install-recommends qemu-system-x86 grub-common grub-pc-bin"]


def test_another_user_sees_the_command_and_sudo_runs_it(system):
    system.add("apt-get")
    system.add("sudo")
    system.add("id", "echo 1000")
    assert "sudo apt-get install -y --no-install-recommends qemu-system-x86" in system.setup("run")
    assert [call.split()[0] for call in system.calls()] == ["sudo", "sudo"]
    assert system.calls()[1].endswith(" qemu-system-x86")


def test_without_sudo_or_apt_the_packages_are_named(system):
    text = system.setup("run", status=1)
    assert "no apt" in text and "qemu-system-x86, for booting the kernel" in text
    system.add("apt-get")
    system.add("id", "echo 1000")
    text = system.setup("run", status=1)
    assert "no sudo" in text and "qemu-system-x86" in text
    assert system.calls() == []


def test_a_failing_apt_fails_the_setup(system):
    system.add("apt-get", "exit 100")
    system.add("id", "echo 0")
    assert "still missing" in system.setup("run", status=1)


def test_extras_are_installed_where_they_can_be_and_done_without_elsewhere(system):
    system.add("qemu-system-i386")
    assert "gdb, for faultline gdb" in system.setup("run", "--also", "tools")
    system.add_apt()
    assert system.setup("run") == ""
    system.setup("run", "--also", "tools")
    assert "gdb" in system.calls()[1].split()


def test_clang_is_no_reason_to_go_without_the_gnu_compiler(system):
    system.add_clang()
    assert "can do without" in system.setup("build")
    system.add_apt()
    system.setup("build")
    assert system.calls()[1].endswith("--no-install-recommends gcc-i686-linux-gnu")
    system.setup("build", "tools")
    assert system.calls()[3].split().count("gcc-i686-linux-gnu") == 1


def test_an_arm_host_gets_a_gdb_for_the_i386_and_a_demo_without_grub(system):
    system.add_apt()
    system.add("uname", "echo aarch64")
    system.add("grub-mkrescue")
    system.add_gdb(knows_i386=False)
    system.setup("run", "--also", "iso", "tools")
    assert {"gdb", "gdb-multiarch", "grub-pc-bin"} & set(system.calls()[1].split()) == {
        "gdb-multiarch"}
    system.setup("--has", "iso", status=1)
    execute(ROOT / "tools/setup", "--has", "iso")
    assert "run --boot direct demo" in make("-n", "demo-direct").out


def test_the_dev_container_runs_what_make_setup_does():
    container = json.loads((ROOT / ".devcontainer/devcontainer.json").read_text())
    assert shlex.split(container["onCreateCommand"]) == make("-sn", "setup").out.split()


def test_plain_make_installs_nothing(tmp_path):
    plan = make("-n", f"BUILD={tmp_path}").out
    assert "kernel.elf" in plan and "tools/setup" not in plan and "apt" not in plan.split()


def test_doctor_on_a_complete_system():
    text = faultline("doctor").out
    version = execute("i686-linux-gnu-gcc", "-dumpfullversion").out.strip()
    assert "MISSING" not in text and f"i686-linux-gnu-gcc {version}\n" in text


def test_doctor_tells_a_compiler_from_its_stand_in_and_from_its_library(system):
    system.add_clang()
    rows = system.doctor()
    assert "absent gcc-i686-linux-gnu for the kernel; using clang 19.1.7" in rows
    assert "MISSING gcc-i686-linux-gnu for your own C programs" in rows
    assert "ok libc6-dev-i386-cross for your own C programs" in rows


@pytest.mark.parametrize("version, row", [
    ("10.1.90.20210103-git", "TOO OLD gdb for faultline gdb: gdb 10.1.90.20210103, but 12 or later "
                             "is needed"),
    ("12.1", "ok gdb for faultline gdb: gdb 12.1, older than the 13 that is tested"),
    ("18.1", "ok gdb for faultline gdb: gdb 18.1")])
def test_doctor_judges_versions(system, version, row):
    system.add_gdb(version)
    assert row in system.doctor()


@pytest.mark.parametrize("defect, cause", [
    ({"version": "10.1"}, "is GDB 10.1, and Faultline needs 12 or later"),
    ({"knows_i386": False}, "install the package gdb-multiarch"),
    ({"has_python": False}, "has no Python")])
def test_a_gdb_that_will_not_do_is_explained(system, defect, cause):
    system.add_gdb(**defect)
    assert cause in one_line(faultline("gdb", "true", env={"PATH": system.path}, status=125))


def test_a_gdb_that_will_not_do_is_passed_over(system, monkeypatch):
    (system.path / "gdb").symlink_to(find_gdb())
    system.add_gdb("10.1", name="gdb-multiarch")
    monkeypatch.setenv("PATH", str(system.path))
    assert find_gdb() == shutil.which("gdb")


def test_doctor_says_what_is_missing_and_how_to_get_it(system):
    system.add("apt-get")
    text = faultline("doctor", env={"PATH": system.path}, status=1).out
    remedy = text.splitlines()[-1].split()
    assert "apt-get" in remedy and "qemu-system-x86" in remedy and "xorriso" not in remedy
    assert "FAILED" in text and system.calls() == []
