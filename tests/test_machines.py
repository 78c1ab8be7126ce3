"""Other machines: Bochs as a second x86, and the least and the most memory."""

import re
from contextlib import contextmanager

import pytest

from faultline_driver import archive, build, iso
from harness import execute, run
from terminal import Terminal

PROMPT = r"faultline\$ $"

# The serial port is the test's terminal, and the screen goes nowhere.
BOCHSRC = """
megs: 32
ata0-master: type=cdrom, path="{image}", status=inserted
boot: cdrom
com1: enabled=1, mode=term, dev=/dev/tty
vgaromimage: file=/usr/share/vgabios/vgabios.bin
display_library: term
log: log
panic: action=fatal
clock: sync=none
speaker: enabled=0
sound: driver=dummy
"""


@contextmanager
def bochs(image, folder):
    """Boots an ISO to the shell's first prompt, and powers off afterwards."""
    (folder / "bochsrc").write_text(BOCHSRC.format(image=image))
    (folder / "commands").write_text("continue\n")  # Debian's Bochs starts in its debugger
    command = "TERM=vt100 exec bochs -q -f bochsrc -rc commands </dev/null >screen 2>&1"
    with Terminal("sh", "-c", command, cwd=folder) as terminal:
        try:
            assert "Faultline uses 32 of 32 MiB" in terminal.expect(PROMPT)
            yield terminal
            terminal.type("poweroff\r")
            terminal.wait()
        finally:
            terminal.process.kill()  # Bochs catches the polite signals
    assert "shutdown requested" in (folder / "log").read_text()


def enter(terminal, line):
    """Returns what a command prints."""
    terminal.type(line + "\r")
    terminal.expect(r"\n")
    return re.sub(PROMPT, "", terminal.expect(PROMPT)).replace("\r", "")


def test_the_iso_pages_on_bochs(tmp_path):
    with bochs(build.ensure("build/faultline.iso"), tmp_path) as terminal:
        enter(terminal, "frames 24")
        assert "verified" in enter(terminal, "loop 64 3")
        assert "verified" in enter(terminal, "stress 1 300")
        assert re.search(r"[1-9]\d* swap_ins", enter(terminal, "vmstat"))
        assert enter(terminal, "audit") == run("audit").out


def test_glibc_runs_on_bochs(tmp_path):
    """Bochs has SSE2, so glibc picks routines that it does not use under QEMU's Pentium II."""
    library, *files = build.ensure_all(["build/glibc/library", build.KERNEL, build.PROGRAMS])
    files.append(tmp_path / "files.cpio")
    files[-1].write_bytes(archive.pack({"library": library.read_bytes()}))
    image = tmp_path / "glibc.iso"
    iso.make_iso(image, iso.configuration(["frames=32"], [file.name for file in files[1:]]), files)

    with bochs(image, tmp_path) as terminal:
        for part in ("floating-point", "signals"):
            assert enter(terminal, f"library {part}") == execute("qemu-i386", library, part).out


@pytest.mark.parametrize("memory, used, installed", [("16M", 16, 16), ("3G", 1016, 3072)])
def test_the_kernel_says_how_much_memory_it_uses(memory, used, installed):
    """It can use only what its direct map reaches, and frames and slots make up most of that."""
    with Terminal("qemu-system-i386", "-nic", "none", "-display", "none", "-serial", "stdio",
                  "-no-reboot", "-m", memory, "-kernel", build.ensure(build.KERNEL).name,
                  "-initrd", build.ensure(build.PROGRAMS).name,  # a space would end a full path
                  cwd=build.ensure(build.KERNEL).parent) as terminal:
        banner = terminal.expect(PROMPT)
        found = re.search(rf"uses {used} of {installed} MiB: (\d+) frames, (\d+) swap", banner)
        assert found and 0.8 * used < (int(found[1]) + int(found[2])) / 256 < used, banner


@pytest.mark.parametrize("memory, loader", [("16M", "direct"), ("3G", "direct"), ("3G", "grub")])
def test_it_pages_with_the_least_and_the_most_memory(memory, loader):
    result = run("--boot", loader, "--mem", memory, "--frames", 32, "loop", 200, 2)
    assert "verified" in result.out and result.stats["swap_ins"] > 0
