"""Writes a document as a whole LaTeX file, for pdflatex, xelatex or lualatex."""

from __future__ import annotations

import re

from . import Block, Document, Heading

_WIDTH = 80  # characters of a table that fit across the page
_BEYOND_LATIN = re.compile("[^\0-\u017f]+")

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{iftex}
\newcommand\otherscript{}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \usepackage{lmodern}
  % pdflatex has only Latin letters. It shows any other as its code; xelatex shows the letter.
  \newcommand\fallback[2]{\ifcsname u8:\detokenize{#1}\endcsname\else
    \DeclareUnicodeCharacter{#2}{[U+#2]}\fi}
\else
  \usepackage{fontspec}
  \newcommand\fallback[2]{}
  \IfFontExistsTF{Noto Serif CJK KR}
    {\newfontfamily\noto{Noto Serif CJK KR}\renewcommand\otherscript{\noto}}{}
\fi
\setlength\parindent{0pt}
\setlength\parskip{1ex}
\setlength\tabcolsep{4pt}
\renewcommand\arraystretch{1.3}
"""

_SPELLINGS = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
              "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
              '"': r"\textquotedbl{}", "`": r"\textasciigrave{}", "[": "{[}", "]": "{]}",
              "-": "-{}", "'": r"\textquotesingle{}",
              **{mark: f"\\{mark}" for mark in "#$%&_{}"}}


def has_other_script(text: str) -> bool:
    return bool(_BEYOND_LATIN.search(text))


def _escaped(text: str) -> str:
    text = "".join(_SPELLINGS.get(letter, letter) for letter in text)
    return _BEYOND_LATIN.sub(r"{\\otherscript \g<0>}", text)


def _table(rows: list[list[str]]) -> str:
    lines = [" & ".join(_escaped(cell) or r"\hphantom{00}" for cell in row) + r" \\ \hline"
             for row in rows]
    return "\n".join([rf"\begin{{tabular}}{{|l|{'c|' * (len(rows[0]) - 1)}}} \hline", *lines,
                      r"\end{tabular}"])


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        command = r"\clearpage\section*" if block.starts_page else r"\subsection*"
        return f"{command}{{{_escaped(block.text)}}}"
    if isinstance(block, str):
        return _escaped(block)
    return "\n\n".join(map(_table, block.parts(_WIDTH, 2)))


def as_latex(document: Document) -> str:
    body = "\n\n".join(map(_block, document))
    fallbacks = "".join(f"\\fallback{{{letter}}}{{{ord(letter):04X}}}\n"
                        for letter in sorted(set(body)) if not letter.isascii())
    return f"{_PREAMBLE}{fallbacks}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"
