"""Installing, from a checkout that is then deleted, for an ordinary user."""

import os
import shutil
import stat
import tempfile
from pathlib import Path

import pytest

from faultline_driver import VERSION, build, cli
from harness import ROOT, copy_tree, execute, make

PREFIX = "Ann's tools, 2"


def use_as_ordinary_user(prefix):
    user = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
    execute(*(user if os.geteuid() == 0 else []), "sh", "-s",
            stdin="{\n" + (ROOT / "tests/use-installed").read_text() + "} </dev/null", cwd="/",
            env={"PATH": f"{prefix}/bin:{os.defpath}", "TMPDIR": "/tmp"})


def files_under(folder):
    return sorted(path for path in folder.rglob("*") if not path.is_dir() or path.is_symlink())


@pytest.fixture(scope="module", autouse=True)
def built_once():
    """So that no copy of the tree has anything to compile."""
    build.ensure("installed-outputs")


@pytest.fixture(scope="module")
def folder():
    """Unlike pytest's own folders, this one is open to other users."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        os.chmod(name, 0o755)
        yield Path(name)


@pytest.fixture(scope="module")
def prefix(folder):
    checkout = copy_tree(folder / "a checkout")
    execute("sh", "-c", 'umask 077 && make install PREFIX="$0"', folder / PREFIX, cwd=checkout)
    shutil.rmtree(checkout)
    return folder / PREFIX


def test_the_installed_commands_the_manual_and_completion_work(prefix):
    before = files_under(prefix)
    use_as_ordinary_user(prefix)
    assert files_under(prefix) == before

    page = execute("man", "--warnings", "-l", prefix / "share/man/man1/faultline.1")
    assert page.err == "" and "--frames N" in page.out
    assert all(f"faultline {name}\n" in page.out for name in cli.command_names())

    assert completions(prefix, "ru") == ["run"]
    assert completions(prefix, "run", "--fr") == ["--frames"]
    assert completions(prefix, "run", "--disk", "") == ["ram", "ssd", "hdd"]
    assert completions(prefix, "run", "--policy", "sec") == ["second-chance"]
    assert completions(prefix, "run", "--frames", "8", "vms") == ["vmstat"]
    assert completions(prefix, "run", "--add", "") == []  # left to bash, which offers files


def completions(prefix, *words):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _faultline "$1"; '
              'echo "${COMPREPLY[@]}"')
    return execute("bash", "-c", script, prefix / "share/bash-completion/completions/faultline",
                   prefix / "bin/faultline", *words).out.split()


def test_staging_reinstalling_and_uninstalling(tmp_path):
    tree, stage = copy_tree(tmp_path / "tree"), tmp_path / "the stage"
    settings = [f"DESTDIR={stage}", "PREFIX=/opt/teaching"]
    neighbour = stage / "opt/teaching/bin/another-tool"
    neighbour.parent.mkdir(parents=True)
    neighbour.touch()
    for _ in range(2):
        make("install", *settings, tree=tree)
    assert VERSION in execute(neighbour.with_name("faultline"), "--version").out
    make("uninstall", *settings, tree=tree)
    assert files_under(stage) == [neighbour]


def test_a_folder_that_is_not_ours_is_never_removed(tmp_path):
    work = tmp_path / "lib/faultline/my-work.c"
    work.parent.mkdir(parents=True)
    work.touch()
    assert "left alone" in make("uninstall", f"PREFIX={tmp_path}", status=2).err
    assert work.exists()


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="needs dpkg-deb")
def test_the_package(tmp_path):
    tree = copy_tree(tmp_path / "a tree")
    make("deb", tree=tree)
    [package] = tree.glob(f"build/faultline_{VERSION}_*.deb")
    assert "qemu-system-x86" in execute("dpkg-deb", "--field", package, "Depends").out
    execute("dpkg-deb", "--extract", package, tmp_path / "root")
    shutil.rmtree(tree)
    assert execute(tmp_path / "root/usr/bin/faultline", "run", "echo", "hello").out == "hello\n"
    assert all(path.stat().st_mode & stat.S_IROTH for path in files_under(tmp_path / "root"))
