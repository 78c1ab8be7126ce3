"""The build: compilers, flags, and rebuilding exactly what is stale."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from faultline_driver import build, link
from faultline_driver.machine import Machine
from faultline_driver.session import boot
from harness import HANG_SECONDS, copy_tree, execute, make, one_line, path_with, run

HARDENING = {
    "CFLAGS": "-O2 -fPIE -fstack-protector-strong -fcf-protection -msse2 -Werror=format-security",
    "CPPFLAGS": "-D_FORTIFY_SOURCE=2",
    "LDFLAGS": "-pie -Wl,-z,relro -Wl,--build-id",
    "CC": "cc",
}
RECIPE_TOOLS = ["mkdir", "mv", "rm"]


@pytest.fixture
def tree(tmp_path):
    return copy_tree(tmp_path / "my course, week 1")


def check_kernel(kernel):
    """It is a Multiboot kernel that pages a program and uses general registers only."""
    execute("grub-file", "--is-x86-multiboot", kernel)
    code = execute("i686-linux-gnu-objdump", "-d", kernel).out
    assert "%eax" in code and not re.search(r"%[xy]?mm\d", code)

    machine = Machine()
    machine.kernel = str(kernel)
    machine.options["frames"] = "8"
    machine.set_command("echo", ["booted"])
    output = bytearray()
    assert boot(machine, {link.STDOUT: output.extend}, timeout=HANG_SECONDS).exit_status() == 0
    assert output == b"booted\n"


def test_the_default_kernel():
    check_kernel(build.ensure(build.KERNEL))


@pytest.mark.long
def test_a_lightly_optimised_kernel_with_hardening_flags_around(tmp_path):
    make(f"BUILD={tmp_path}", "OPTIMIZE=-Og", "LTO=0", tmp_path / "kernel.elf", env=HARDENING)
    check_kernel(tmp_path / "kernel.elf")


def test_hardening_flags_change_no_command(tmp_path):
    plain, hardened = (make("-n", f"BUILD={tmp_path}", "all", "debug", env=flags).out
                       for flags in ({}, HARDENING))
    assert "kernel.elf" in plain and hardened == plain


def test_the_debug_kernel_is_unoptimised_and_boots():
    kernel = build.ensure(build.DEBUG_KERNEL)
    check_kernel(kernel)
    information = execute("i686-linux-gnu-readelf", "--debug-dump=info", kernel).out
    assert " -O0 " in information and "DW_TAG_inlined_subroutine" not in information


def test_clang_builds_the_kernel_and_programs_without_a_warning(tree):
    settings = {"COMPILER": "clang", "WERROR": 1}
    result = run("--frames", 16, "sh", stdin="echo one | cat\n", tree=tree, env=settings)
    assert (result.out, result.err) == ("one\n", "")
    assert b"clang version" in (tree / build.KERNEL).read_bytes()
    check_kernel(tree / build.KERNEL)


def test_a_warning_stops_the_build_only_when_asked_to(tree):
    (tree / "kernel/untidy.c").write_text("static int unused;\n")
    assert "unused" in make(build.KERNEL, "WERROR=1", tree=tree, status=2).err
    assert "warning" in make(build.KERNEL, tree=tree, env={"WERROR": "", "CI": "true"}).err


def test_a_cross_compiler_is_found_by_its_prefix(tmp_path):
    path = path_with(tmp_path / "my tools", RECIPE_TOOLS, {"i686-elf-gcc": "i686-linux-gnu-gcc"})
    plan = make("-n", f"BUILD={tmp_path}", tmp_path / "kernel.elf", env={"PATH": path}).out
    assert "i686-elf-gcc " in plan and "i686-elf-ld " in plan and "-m32" not in plan


def test_without_a_cross_compiler_make_says_what_to_install(tmp_path):
    path = path_with(tmp_path / "bin", RECIPE_TOOLS)
    result = make("-s", f"BUILD={tmp_path}", env={"PATH": path}, status=2)
    assert "gcc-i686-linux-gnu" in one_line(result)


def test_a_new_program_is_bundled_once_for_many_runs_and_goes_with_its_source(tree):
    source = tree / "user/programs/fresh.c"
    source.write_text('#include <stdio.h>\nint main(void) { puts("new"); return 0; }\n')
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda _: run("fresh", tree=tree, cwd="/"), range(3))
    assert [(result.out, result.err) for result in results] == [("new\n", "")] * 3

    source.unlink()
    assert "fresh" not in run("ls", tree=tree).out


def test_sources_and_headers_are_tracked(tree):
    def kernel_has(text):
        return text in build.ensure(build.KERNEL, tree).read_bytes()

    (tree / "kernel/extra.h").write_text('#define TEXT "first text"\n')
    (tree / "kernel/extra.c").write_text('#include "extra.h"\nconst char extra[] = TEXT;\n')
    assert kernel_has(b"first text")
    (tree / "kernel/extra.h").write_text('#define TEXT "second text"\n')
    assert kernel_has(b"second text")
    (tree / "kernel/extra.c").unlink()
    (tree / "kernel/extra.h").unlink()
    assert not kernel_has(b"second text")
    assert "CC " not in make(build.KERNEL, build.PROGRAMS, tree=tree).out


def test_a_compile_error_is_shown_and_nothing_old_is_run(tree):
    (tree / "kernel/broken.c").write_text("int broken = ;\n")
    result = run("echo", "ran", tree=tree, status=125)
    assert result.out == "" and "kernel/broken.c:1" in result.err


def test_help_lists_the_targets():
    listed = re.findall(r"^  make (\S+) +\w", make("help").out, re.MULTILINE)
    assert {"demo", "run", "run-vga", "iso", "test", "test-long", "lint", "format", "bench",
            "install", "uninstall", "deb", "clean"} <= set(listed)
