"""Replaces and moves C functions by name. It relies on the layout that .clang-format gives."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping

from ..errors import Failure

_COMMENT = r"/\*(?:[^*]|\*(?!/))*\*/"
_FUNCTION = re.compile(
    rf"^(?P<comment>{_COMMENT}\n)?"
    r"(?P<head>[A-Za-z_][^;{}=#/\n]*?\b(?P<name>\w+)\((?!\()[^;{}/]*\))\n\{\n.*?^\}\n",
    re.MULTILINE | re.DOTALL)
_NEW = "/* New */\n"
_SECTION = re.compile(r"^/\* In (\S+) \*/\n", re.MULTILINE)


def paths_in(replacements: str) -> list[str]:
    return _SECTION.findall(replacements)


def functions_in(source: str) -> dict[str, re.Match[str]]:
    """Returns each definition, with the comment above it."""
    return {match["name"]: match for match in _FUNCTION.finditer(source)}


def replace_functions(sources: Mapping[str, str], replacements: str, origin: str) -> dict[str, str]:
    """Returns the sources, by path, with each function of `replacements` in its namesake's place.

    A line `/* In PATH */` says where the next functions are. A function under the line
    `/* New */` has no namesake; it and any other text go in just above the next replacement. Static
    functions that only the replaced ones used are dropped, since they are part of what was cut.
    """
    result = dict(sources)
    _, *sections = _SECTION.split(replacements)
    for path, text in zip(sections[0::2], sections[1::2]):
        if path not in result:
            raise Failure(f"{origin} names {path}, which does not exist or is not the lab's")
        result[path] = _drop_unused(_replace_in(result[path], text, path, origin))
    return result


def as_moved(source: str, name: str, is_public: bool, path: str) -> str:
    """Returns a function's text as it would stand in another C file."""
    match = functions_in(source).get(name)
    if not match:
        raise Failure(f"a lab moves {name}, but {path} has no such function")
    text = source[match.start("head"):match.end()]
    return (match["comment"] or "") + "static " * (not is_public) + _external(text)


def with_functions(source: str, texts: Iterable[str], like: str) -> str:
    """Puts the functions above the file's first, and includes the vm/ headers that `like` does."""
    start = min(match.start() for match in functions_in(source).values())
    includes = re.findall(r'^#include "vm/.*\n', like, flags=re.MULTILINE)
    added = "".join([*includes, *(f"{text}\n" for text in texts)])
    return _add_includes(source[:start], added) + source[start:]


def without(source: str, names: Iterable[str], public: Collection[str]) -> str:
    """Takes functions out. One that is public, and had no declaration, leaves that behind."""
    for name in names:
        match = functions_in(source).get(name)
        if match and name in public and match["head"].startswith("static"):
            source = (f"{source[:match.start('head')]}{_external(match['head'])};\n"
                      + source[match.end():])
        elif match:
            source = source[:match.start()] + source[match.end():].lstrip("\n")
    return source.rstrip("\n") + "\n"


def without_declaration(header: str, name: str) -> str:
    declaration = rf"[a-z][^;{{}}()\n]*\b{name}\([^;{{}}]*\);\n"
    return re.sub(rf"^(?:{_COMMENT}\n{declaration}\n|{declaration})", "", header,
                  flags=re.MULTILINE)


def _external(text: str) -> str:
    return re.sub(r"^static (inline )?", "", text)


def _replace_in(source: str, replacements: str, path: str, origin: str) -> str:
    done = 0
    for new in _FUNCTION.finditer(replacements):
        if any(replacements.endswith(_NEW, 0, end) for end in (new.start(), new.start("head"))):
            continue
        old = functions_in(source).get(new["name"])
        if not old:
            raise Failure(f"{origin} replaces {new['name']}, but {path} has no such function")
        text = replacements[done:new.end()].replace(_NEW, "").lstrip("\n")
        source = _add_includes(source[:old.start()], text) + source[old.end():]
        done = new.end()
    return source


def _add_includes(above: str, text: str) -> str:
    """Joins the two, sorting the #include lines of `text` into the file's last group of them."""
    include = re.compile(r"^(#include .*\n)\n*", re.MULTILINE)
    wanted = [line for line in include.findall(text) if line not in above]
    *_, group = re.finditer(r"(?:^#include .*\n)+|\A", above, flags=re.MULTILINE)
    lines = sorted([*group[0].splitlines(keepends=True), *wanted])
    return above[:group.start()] + "".join(lines) + above[group.end():] + include.sub("", text)


def _drop_unused(source: str) -> str:
    code = re.sub(_COMMENT, "", source)
    for name, match in functions_in(source).items():
        is_private = re.match(r"static (?!inline)", match["head"])
        if is_private and len(re.findall(rf"\b{name}\b", code)) == 1:
            return _drop_unused(source[:match.start()] + source[match.end():].lstrip("\n"))
    return source
