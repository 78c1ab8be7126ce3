"""Lists the files of a folder, a zip archive or a tar archive, whoever made it.

A member's name never becomes a path on the host: its contents go to a numbered scratch file, and
only if the grader might read it. So no name, link or device in an archive can do harm.
"""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import struct
import tarfile
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, cast

from .definition import MARKER
from .verdict import Wrong

LARGEST_SOURCE = 256 << 10
LARGEST_MARKER = 4 << 20  # it holds the simulator's answers
LARGEST_INNER_ARCHIVE = 64 << 20
DEEPEST_NESTING = 3

ARCHIVE_ENDING = re.compile(r"\.(zip|tar|tgz|tbz2?|txz|(tar[^./]*\.)?(gz|bz2|xz)|7z|rar|egg|alz)$",
                            re.IGNORECASE)
_SOURCE_ENDING = re.compile(r"\.[ch](\.txt)?$", re.IGNORECASE)
_NEVER_WORK = {".git", "__MACOSX", "__pycache__", ".DS_Store", "Thumbs.db", "desktop.ini", "build"}
_LINK = "is a symbolic link. Hand in the file itself"
_SPECIAL = "is not an ordinary file"
_CHUNK = 1 << 20

_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, struct.error,
           EOFError, OSError, ValueError, OverflowError, RuntimeError, IndexError)


class Entry(NamedTuple):
    path: PurePosixPath  # as its owner sees it
    file: Path | None  # where its contents are; None if they are of no use
    problem: str = ""  # why it cannot be read, as words to follow its name

    @property
    def is_archive(self) -> bool:
        return bool(ARCHIVE_ENDING.search(self.path.name))


class _Member(NamedTuple):
    name: str
    size: int
    stream: IO[bytes] | None
    problem: str = ""


class Unpacker:
    """Unpacks into `scratch`. Its limits are for all its archives together."""

    def __init__(self, scratch: Path, most_bytes: int, most_members: int) -> None:
        self._scratch = scratch
        self._most_bytes, self._most_members = most_bytes, most_members
        self._bytes = self._members = 0

    def unpack(self, archive: Entry) -> list[Entry]:
        """Returns its files, but does not open the archives among them. Raises Wrong."""
        if archive.file is None:
            raise Wrong(f"{archive.path} {archive.problem}.")
        entries = {}  # a later member replaces an earlier one of the same name
        for member, data in self._read(archive.file, archive.path):
            path = _path_of(member.name)
            file = None
            if data is not None:
                with tempfile.NamedTemporaryFile(dir=self._scratch, delete=False) as copy:
                    copy.write(data)
                file = Path(copy.name)
            entries[path] = Entry(path, file, member.problem)
        return list(entries.values())

    def _read(self, file: Path, shown: PurePosixPath) -> Iterator[tuple[_Member, bytes | None]]:
        """Apart from the writing, so that a full disk is never taken for a damaged archive."""
        try:
            with open(file, "rb") as stream:
                for member in self._members_of(stream, shown):
                    self._charge(member, shown)
                    path = _path_of(member.name)
                    if not path.name or _is_clutter(path):
                        continue
                    limit = size_limit(path)
                    if ".." in path.parts:
                        yield member._replace(problem="leads out of its archive"), None
                    elif limit and member.size > limit:
                        yield member._replace(problem=too_large(limit)), None
                    else:
                        wanted = member.stream if limit else None
                        yield member, wanted.read(member.size) if wanted else None
        except _DAMAGE as error:
            raise Wrong(f"{shown} is damaged, or was cut short: {error}.") from None

    def _members_of(self, stream: IO[bytes], shown: PurePosixPath) -> Iterator[_Member]:
        """Goes by the contents, since students rename archives."""
        start = stream.read(512)
        stream.seek(0)
        if start.startswith(b"PK"):
            return _zip_members(stream)
        for magic, module in ((b"\x1f\x8b", gzip), (b"BZh", bz2), (b"\xfd7zXZ", lzma)):
            if start.startswith(magic):
                return self._tar_members(module.open(stream), shown)
        if start[257:262] == b"ustar":
            return self._tar_members(stream, shown)
        raise Wrong(f"{shown} is {'not a zip or tar archive' if start else 'empty'}.")

    def _tar_members(self, stream: IO[bytes], shown: PurePosixPath) -> Iterator[_Member]:
        careful = cast(IO[bytes], _ShortReads(stream))
        with tarfile.open(fileobj=careful, mode="r:", encoding="utf-8") as archive:
            for info in archive:
                name = readable(info.name.encode("utf-8", "surrogateescape"))
                if info.size < 0:
                    raise ValueError("a size is negative")
                if info.isreg():
                    yield _Member(name, info.size, archive.extractfile(info))
                else:
                    yield _Member("" if info.isdir() else name, info.size, None,
                                  _LINK if info.issym() else _SPECIAL)
        while data := stream.read(_CHUNK):  # the checksum is at the very end
            self._charge(_Member("", len(data), None), shown)

    def _charge(self, member: _Member, shown: PurePosixPath) -> None:
        self._bytes += member.size + len(member.name)
        self._members += 1
        if self._bytes > self._most_bytes:
            raise Wrong(f"{shown} unpacks to more than {self._most_bytes >> 20} MiB.")
        if self._members > self._most_members:
            raise Wrong(f"{shown} holds more than {self._most_members:,} files.")


class _ShortReads(io.BufferedIOBase):
    """tarfile reads a long name in one piece, however long its header says that it is."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def read(self, size: int | None = -1) -> bytes:
        if size is None or not 0 <= size <= LARGEST_INNER_ARCHIVE:
            raise ValueError("a header is too long")
        return self._stream.read(size)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._stream.seek(offset, whence)

    def tell(self) -> int:
        return self._stream.tell()


def _zip_members(stream: IO[bytes]) -> Iterator[_Member]:
    with zipfile.ZipFile(stream) as archive:
        for info in archive.infolist():
            is_utf_8, is_encrypted = info.flag_bits & 0x800, info.flag_bits & 1
            name = info.filename if is_utf_8 else readable(info.filename.encode("cp437"))
            if name.endswith(("/", "\\")):
                yield _Member("", 0, None)
            elif stat.S_ISLNK(info.external_attr >> 16):
                yield _Member(name, 0, None, _LINK)
            elif is_encrypted:
                yield _Member(name, 0, None, "is locked with a password")
            elif info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # zipfile puts no bound on what the other methods expand to.
                yield _Member(name, 0, None, "is packed by a method other than zip's usual one")
            else:
                with archive.open(info) as contents:
                    yield _Member(name, info.file_size, contents)


def list_folder(folder: Path, inside: PurePosixPath = PurePosixPath()) -> list[Entry]:
    """Follows no link."""
    entries = []
    for child in sorted(folder.iterdir()):
        path = inside / readable(os.fsencode(child.name))
        if _is_clutter(path):
            continue
        try:
            if child.is_symlink():
                entries.append(Entry(path, None, _LINK))
            elif child.is_dir():
                entries += list_folder(child, path)
            else:
                entries.append(as_entry(child, path))
        except OSError as error:
            entries.append(Entry(path, None, f"cannot be read: {error.strerror}"))
    return entries


def as_entry(file: Path, path: PurePosixPath) -> Entry:
    return Entry(path, file) if file.is_file() else Entry(path, None, _SPECIAL)


def size_limit(path: PurePosixPath) -> int:
    """Returns how large a file of this name may be, or 0 if the grader would never read it."""
    if ARCHIVE_ENDING.search(path.name):
        return LARGEST_INNER_ARCHIVE
    if path.name == MARKER:
        return LARGEST_MARKER
    return LARGEST_SOURCE if _SOURCE_ENDING.search(path.name) else 0


def too_large(limit: int) -> str:
    return f"is larger than {limit >> 20} MiB" if limit >> 20 else (
        f"is larger than {limit >> 10} KiB")


def readable(name: bytes) -> str:
    """Korean Windows writes names in its own code, and macOS splits each syllable into letters."""
    for encoding in ("utf-8", "cp949"):
        try:
            return unicodedata.normalize("NFC", name.decode(encoding))
        except UnicodeDecodeError:
            pass
    return name.decode("cp437")


def _path_of(name: str) -> PurePosixPath:
    return PurePosixPath(unicodedata.normalize("NFC", name).replace("\\", "/").lstrip("/"))


def _is_clutter(path: PurePosixPath) -> bool:
    return path.name.startswith("._") or not _NEVER_WORK.isdisjoint(path.parts)
