"""Lays the questions and the key out as documents, and the questions also as Moodle's GIFT."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from typing import NamedTuple

from . import Question, Student
from ..documents import Block, Heading, Table


class Paper(NamedTuple):
    student: Student
    questions: list[Question]


def question_blocks(number: int, question: Question) -> list[Block]:
    return [Heading(f"Question {number}"), *question.text, *question.blank, question.request]


def _title(word: str, paper: Paper) -> Heading:
    return Heading(f"{word} for {paper.student}" if str(paper.student) else word, starts_page=True)


def questions_document(papers: Sequence[Paper]) -> list[Block]:
    document: list[Block] = []
    for paper in papers:
        document.append(_title("Paging questions", paper))
        for number, question in enumerate(paper.questions, 1):
            document += question_blocks(number, question)
    return document


def key_document(papers: Sequence[Paper]) -> list[Block]:
    document: list[Block] = []
    for paper in papers:
        document.append(_title("Key", paper))
        for number, question in enumerate(paper.questions, 1):
            document += [Heading(f"Question {number}"), f"Answer: {' '.join(question.answer)}",
                         *question.solution]
    return document


def _gift_text(text: str) -> str:
    return re.sub(r"[\\~=#{}:]", r"\\\g<0>", text)


def _html(block: Block) -> str:
    if not isinstance(block, Table):
        return f"<p>{html.escape(block if isinstance(block, str) else block.text, False)}</p>"
    rows = ("".join(f"<td>{html.escape(cell, False)}</td>" for cell in row) for row in block.rows)
    return f"<table border=1 cellpadding=4>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _gift_answer(question: Question) -> str:
    if question.shape.kind == "count":
        return f"#{question.answer[0]}"
    spellings = dict.fromkeys(separator.join(question.answer) for separator in (" ", ", ", ","))
    return " ".join(f"={spelling}" for spelling in spellings)


def as_gift(papers: Sequence[Paper]) -> str:
    """Each question's versions share a category, from which Moodle can draw one at random."""
    lines = []
    for index in range(len(papers[0].questions)):
        lines.append(f"$CATEGORY: Paging/Question {index + 1}")
        for paper in papers:
            question = paper.questions[index]
            title = f"Question {index + 1}{f' for {paper.student}' if str(paper.student) else ''}"
            text, solution = ("".join(map(_html, blocks)) for blocks in
                              ([*question.text, question.request], question.solution))
            lines.append(f"::{_gift_text(html.escape(title, False))}::[html]{_gift_text(text)}"
                         f"{{{_gift_answer(question)} ####{_gift_text(solution)}}}")
    return "\n\n".join(lines) + "\n"
