"""The simulator, which plain `make` needs, builds as a Mach-O program. Nothing here runs on a Mac.

Apple's headers and libraries are not at hand. The host's stand in for them, cut down to POSIX.
"""

import ctypes
import platform
import shlex
import struct

from harness import ROOT, execute, make

MACH_O_64, SYMBOL_TABLE = 0xfeedfacf, 2
UNDEFINED = 1  # a symbol's type: external, and in no section


def symbols(program):
    """Returns the type of each symbol of a Mach-O file, by its name in C."""
    data = program.read_bytes()
    assert struct.unpack_from("<I", data) == (MACH_O_64,)
    place = 32
    while (command := struct.unpack_from("<5I", data, place))[0] != SYMBOL_TABLE:
        place += command[1]
    _, _, table, count, names = command
    return {data[names + name:data.index(0, names + name)].decode().removeprefix("_"): kind
            for name, kind in struct.iter_unpack("<IB11x", data[table:table + 16 * count])}


def test_the_simulator_compiles_and_links_for_macos(tmp_path):
    (tmp_path / "libm.a").write_text("!<arch>\n")
    multiarch = execute("cc", "-print-multiarch").out.strip()
    compiler = shlex.join([
        "clang", f"--target={platform.machine()}-apple-macos11", "-Qunused-arguments",
        "-nostdlibinc", "-isystem", "/usr/include", "-isystem", f"/usr/include/{multiarch}",
        "-U__nonnull", "-D_POSIX_C_SOURCE=200809L", "-Werror=implicit-function-declaration",
        "-D_BITS_FLOATN_H",  # leaves out glibc's 128-bit floats, which this target lacks
        "-fno-builtin", "-fno-stack-protector", "-fuse-ld=lld", "-mlinker-version=609",
        "-nostdlib", f"-L{tmp_path}", "-Wl,-undefined,dynamic_lookup"])
    make(f"BUILD={tmp_path}", f"HOST_CC={compiler}", tmp_path / "sim",
         env={"CCC_OVERRIDE_OPTIONS": "# O0"})  # which only saves time

    found = symbols(tmp_path / "sim")
    c_library = ctypes.CDLL("libm.so.6")
    assert {name for name, kind in found.items()
            if kind == UNDEFINED and not hasattr(c_library, name)} <= {"dyld_stub_binder"}
    policies = [path for path in (ROOT / "kernel/policy").glob("*.c")
                if "\nPOLICY(" in path.read_text()]
    assert policies and {f"list_{path.stem.replace('-', '_')}" for path in policies} <= set(found)
