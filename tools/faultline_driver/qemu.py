"""Writes QEMU's command line, and the files that it names."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from . import archive, build
from .errors import Failure
from .machine import Machine
from .units import MIB, format_size

PROGRAM = "qemu-system-i386"

# QEMU runs in the session's folder and knows each file by a short name. A full path could hold a
# space or a comma, which -initrd and the kernel's command line take as separators.
KERNEL_FILE = "kernel.elf"
INPUT_FILE = "input.img"
CPU_LOG_FILE = "cpu.log"

_ROOM_FOR_KERNEL = 4 * MIB


def hardware_arguments(machine: Machine) -> list[str]:
    """Returns the program and the arguments that describe the PC."""
    arguments = [
        PROGRAM, "-accel", "tcg", "-nodefaults", "-no-user-config", "-nic", "none", "-no-reboot",
        # The C library picks its routines by CPUID, so another model would touch other pages.
        "-cpu", "pentium2",
        "-m", str(machine.memory // MIB), "-vga", "std",
        "-d", "cpu_reset", "-D", CPU_LOG_FILE,  # only this log tells a triple fault from a quit
    ]
    if machine.can_power_off:
        arguments += ["-device", "isa-debug-exit,iobase=0xf4,iosize=4"]
    else:
        arguments += ["-machine", "acpi=off"]
    if not machine.display:
        arguments += ["-display", "none"]
    if machine.icount:
        arguments += ["-icount", machine.icount, "-rtc", "clock=vm,base=2000-01-01T00:00:00"]
    return arguments


def link_arguments(descriptor: int) -> list[str]:
    """Connects the debug console to a pipe that QEMU inherits."""
    return ["-add-fd", f"fd={descriptor},set=1",
            "-chardev", "file,id=link,path=/dev/fdset/1,append=on",
            "-device", "isa-debugcon,iobase=0xe9,chardev=link"]


def console_arguments() -> list[str]:
    """Connects the serial port to the terminal. Ctrl-C goes to the guest; Ctrl-A X quits."""
    return ["-chardev", "stdio,id=console,mux=on,signal=off", "-serial", "chardev:console"]


def input_arguments(descriptor: int) -> list[str]:
    """Attaches the disk that carries standard input, and a socket for the counts."""
    # On one of the PC's usual channels, the BIOS would double the boot's time by probing the disk.
    return ["-drive", f"file={INPUT_FILE},format=raw,if=none,id=input-disk,cache=unsafe",
            "-device", "isa-ide,id=input-ide,iobase=0x1e8,iobase2=0x3ee,irq=11",
            "-device", "ide-hd,drive=input-disk,bus=input-ide.0",
            "-chardev", f"socket,id=input,fd={descriptor}", "-serial", "chardev:input"]


def stop_line_arguments(descriptor: int) -> list[str]:
    """Connects the second serial port to a socket."""
    return ["-chardev", f"socket,id=stop,fd={descriptor}",
            "-device", "isa-serial,chardev=stop,index=1"]


def prepare_boot(machine: Machine, options: Mapping[str, str], folder: Path) -> list[str]:
    """Builds what is stale, puts what the loader needs in `folder`, and returns its arguments."""
    kernel, programs = build.ensure_all([machine.kernel, build.PROGRAMS], machine.tree)
    modules = ["programs.cpio", "files.cpio"]
    (folder / KERNEL_FILE).symlink_to(kernel.absolute())
    (folder / modules[0]).symlink_to(programs.absolute())
    (folder / modules[1]).write_bytes(archive.pack(machine.files))

    size = sum((folder / module).stat().st_size for module in modules)
    if size + _ROOM_FOR_KERNEL > machine.memory:
        raise Failure(f"the guest's files take {size / MIB:.1f}M, which leaves too little of the "
                      f"machine's {format_size(machine.memory)} of memory; raise --mem")

    words = [f"{key}={value}" for key, value in options.items()]
    if machine.loader == "direct":
        return ["-kernel", KERNEL_FILE, "-initrd", ",".join(modules), "-append", " ".join(words)]

    from . import iso  # here, because most runs can start without it

    iso.make_iso(folder / "boot.iso", iso.configuration(words, modules),
                 [folder / name for name in (KERNEL_FILE, *modules)])
    return ["-cdrom", "boot.iso", "-boot", "d"]
