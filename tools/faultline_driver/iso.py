"""Makes an ISO that boots the kernel through GRUB.

As a program, `OUTPUT KERNEL MODULE` makes the one that boot/grub.cfg describes.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from .build import ROOT
from .errors import MACHINE_FAILED, Failure, warn

MKRESCUE_NAMES = ("grub-mkrescue", "grub2-mkrescue", "i686-elf-grub-mkrescue")
_PLATFORM_FOLDERS = ("lib/grub/i386-pc", "share/grub2/i386-pc", "lib/i686-elf/grub/i386-pc")


def find_mkrescue() -> str | None:
    """Returns the path of grub-mkrescue, under any of its names."""
    return next(filter(None, map(shutil.which, MKRESCUE_NAMES)), None)


def find_bios_modules() -> Path | None:
    """Returns the folder of GRUB's modules for a BIOS, installed beside grub-mkrescue."""
    tool = find_mkrescue()
    if not tool:
        return None
    folders = (Path(tool).resolve().parents[1] / folder for folder in _PLATFORM_FOLDERS)
    return next((folder for folder in folders if (folder / "multiboot.mod").exists()), None)


def _missing(what: str, package: str) -> Failure:
    return Failure(f"cannot make an ISO without {what}: install the package {package} "
                   "(booting with `--boot direct` needs no ISO)", MACHINE_FAILED)


def configuration(options: Sequence[str], modules: Sequence[str]) -> str:
    """Returns a grub.cfg that boots /boot/kernel.elf at once."""
    lines = [f"multiboot /boot/kernel.elf {' '.join(options)}",
             *(f"module --nounzip /boot/{module}" for module in modules), "boot"]
    return "\n".join(lines) + "\n"


def make_iso(output: Path, grub_cfg: str, files: Sequence[Path]) -> None:
    """Writes an ISO with the files in /boot."""
    tool, modules = find_mkrescue(), find_bios_modules()
    if not tool:
        raise _missing("grub-mkrescue", "grub-common")
    if not modules:
        # grub-mkrescue would succeed, and its ISO would not boot.
        raise _missing("GRUB's BIOS modules", "grub-pc-bin")
    if not shutil.which("xorriso"):
        raise _missing("xorriso", "xorriso")

    with tempfile.TemporaryDirectory(prefix="faultline-iso-", dir=output.parent) as folder:
        boot = Path(folder, "boot")
        (boot / "grub").mkdir(parents=True)
        (boot / "grub/grub.cfg").write_text(grub_cfg)
        for file in files:
            shutil.copyfile(file, boot / file.name)
        result = subprocess.run(
            [tool, f"--directory={modules}", "--install-modules=multiboot normal", "--locales=",
             "--fonts=", "--themes=", "-o", os.fspath(output), folder],
            stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        raise Failure(f"{tool} failed:\n{result.stderr.rstrip()}", MACHINE_FAILED)


def _main(output: str, *files: str) -> None:
    try:
        menus = [ROOT / "boot/grub.cfg", *sorted(ROOT.glob("kernel/extras/*/grub.cfg"))]
        make_iso(Path(output), "".join(menu.read_text() for menu in menus),
                 [Path(file) for file in files])
    except Failure as failure:
        warn(str(failure))
        sys.exit(failure.status)


if __name__ == "__main__":
    _main(*sys.argv[1:])
