"""A minimal Debian, made by debootstrap, with a clone of the last commit in it. Needs root.

Under ROOTS, each suite keeps its bare system and the packages that it has downloaded. A test gets
a new copy of the bare system, or with REUSE=1 the one that it left, with its packages and builds.
"""

import os
import shutil
from pathlib import Path

from harness import ROOT, execute

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
ROOTS = Path(os.environ.get("ROOTS") or CACHE / "faultline/roots")
CHECKOUT = "/srv/my checkout"
LOCAL_AUTHORITIES = Path("usr/local/share/ca-certificates")
HOURS = 2 * 60 * 60

# The mounts belong to a namespace of their own, and so vanish with the command.
ENTER = ('mount --rbind /dev "$0/dev" && mount -t proc proc "$0/proc" && '
         'mount --bind "$1" "$0/var/cache/apt/archives" && '
         'chroot "$0" /bin/sh -ec "$2" >"$3" 2>&1')
ENVIRONMENT = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "HOME": "/root", "TMPDIR": "/tmp",
               "XDG_CACHE_HOME": "", "DEBIAN_FRONTEND": "noninteractive", "PYTEST_ADDOPTS": "",
               "TESTS": ""}


class BareDebian:
    def __init__(self, suite):
        self._folder = ROOTS.absolute() / suite
        self._root, self._downloads = self._folder / "root", self._folder / "downloads"
        self._downloads.mkdir(parents=True, exist_ok=True)
        if not (os.environ.get("REUSE") == "1" and self._root.exists()):
            self._make(self._root, lambda new: execute("cp", "-a", self._bare(suite), new))
        for name in ("hosts", "resolv.conf"):
            shutil.copy(f"/etc/{name}", self._root / "etc")
        # It shares the host's network, so it must trust the same proxy, if there is one.
        if ("/" / LOCAL_AUTHORITIES).is_dir():
            shutil.copytree("/" / LOCAL_AUTHORITIES, self._root / LOCAL_AUTHORITIES,
                            dirs_exist_ok=True)

        checkout = self._root / CHECKOUT.lstrip("/")
        execute("git", "init", checkout)
        execute("git", "fetch", ROOT, "HEAD", cwd=checkout)
        execute("git", "reset", "--hard", "FETCH_HEAD", cwd=checkout)
        self.run("trust", "! command -v update-ca-certificates || update-ca-certificates")

    def run(self, name, script):
        """Runs a script in the checkout, and returns its output, which also stays in NAME.log."""
        log = self._folder / f"{name}.log"
        print(f"\n  {name}: see {log}", end="", flush=True)
        result = execute("unshare", "--mount", "--pid", "--fork", "--kill-child", "sh", "-c", ENTER,
                         self._root, self._downloads, f'cd "{CHECKOUT}"; {script}', log,
                         env=ENVIRONMENT, timeout=HOURS, status=None)
        assert log.exists() and not result.err, result.err
        output = log.read_text(errors="replace")
        assert result.status == 0, output[-6000:]
        return output

    def _bare(self, suite):
        def bootstrap(new):
            execute("debootstrap", "--variant=minbase", "--include=make",
                    f"--cache-dir={self._downloads}", suite, new, timeout=HOURS)
            (new / "etc/dpkg/dpkg.cfg.d/unsafe-io").write_text("force-unsafe-io\n")  # for speed

        bare = self._folder / "bare"
        if not bare.exists():
            self._make(bare, bootstrap)
        return bare

    @staticmethod
    def _make(path, fill):
        """Leaves nothing half made under the final name."""
        new = path.with_suffix(".new")
        execute("rm", "-rf", "--one-file-system", new, path)
        fill(new)
        new.rename(path)
