"""Turn a lesson's slides into running text, for its page and for the student's notebook."""

import ast
import copy
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from nbformat import NotebookNode

from lib.course.cells import HEADING, Choice, choices, split_choices, tags

_PLUMBING_CALL = re.compile(r"lesson\.(figure|table|metrics|source)|Lesson|(\w+\.)*\w+_demo")
# Text that opens with a list, a table, a formula or a picture needs words above it.
_NO_SENTENCE = re.compile(r"\s*($|[-*] |\d+\. |\||\$\$|```|!\[|<img|<span class=.picture)")

Kind = Literal["text", "code", "your-turn", "check", "answer", "solution"]


@dataclass(frozen=True)
class Block:
    """One cell, or the neighbouring cells of an answer or a solution, which fold together.

    `choices` are those of the question that an answer follows.
    """

    kind: Kind
    cells: list[NotebookNode]
    choices: Sequence[Choice] = ()


def blocks(cells: Sequence[NotebookNode]) -> list[Block]:
    """The lesson in reading order, without what only the slides need."""
    kept = [copy.deepcopy(cell) for cell in cells if "slide-only" not in tags(cell)]
    for cell, following in itertools.zip_longest(kept, kept[1:]):
        if _opens_with_caption(cell, following):
            cell.source = _without_caption(cell.source)
    found: list[Block] = []
    question = None
    for kind, neighbours in itertools.groupby(kept, _kind):
        group = [cell for cell in neighbours if cell.cell_type != "raw" and cell.source.strip()]
        if kind in ("answer", "solution") and group:
            offered: list[Choice] = choices(question.source, group[0].source) if question else []
            if question and offered:
                question.source = split_choices(question.source)[0]
            found.append(Block(kind, group, offered))
            question = None
        else:
            found += [Block(kind, [cell]) for cell in group]
            question = next((c for c in reversed(group) if "question" in tags(c)), question)
    return found


def code_parts(cell: NotebookNode) -> list[tuple[bool, str]]:
    """A code cell cut into consecutive parts, each marked True if it is plumbing."""
    if {"plumbing", "parameters"} & {*tags(cell)}:
        return [(True, cell.source)]
    try:
        statements = ast.parse(cell.source).body
    except SyntaxError:  # IPython's magics
        return [(False, cell.source)]
    plumbing = [_is_plumbing(statement) for statement in statements]
    imports = [isinstance(statement, ast.Import | ast.ImportFrom) for statement in statements]
    # An import beside the code that uses it is part of what the reader should see.
    if "show-code" not in tags(cell) and all(map(max, plumbing, imports)):
        return [(bool(statements), cell.source)]
    return list(_cut(cell.source, statements, plumbing))


def _cut(
    source: str, statements: list[ast.stmt], plumbing: list[bool]
) -> Iterator[tuple[bool, str]]:
    lines, start = source.split("\n"), 0
    for statement, kind, following in itertools.zip_longest(statements, plumbing, plumbing[1:]):
        if kind != following:
            end = len(lines) if following is None else statement.end_lineno or 0
            yield kind, "\n".join(lines[start:end]).strip("\n")
            start = end


def _is_plumbing(statement: ast.stmt) -> bool:
    calls = (node for node in ast.walk(statement) if isinstance(node, ast.Call))
    return any(_PLUMBING_CALL.fullmatch(ast.unparse(call.func)) for call in calls)


def _kind(cell: NotebookNode) -> Kind:
    special: tuple[Kind, ...] = ("answer", "solution", "your-turn", "check")
    plain: Kind = "code" if cell.cell_type == "code" else "text"
    return next((kind for kind in special if kind in tags(cell)), plain)


def _opens_with_caption(cell: NotebookNode, following: NotebookNode | None) -> bool:
    heading = HEADING.match(cell.source) if cell.cell_type == "markdown" else None
    return (
        heading is not None
        and len(heading[1]) > 2
        and cell.metadata.get("slideshow", {}).get("slide_type") in ("slide", "subslide")
        and not {"subsection", "question"} & {*tags(cell)}
        and not heading[2].startswith("Your turn")
        and not (following and "your-turn" in tags(following))
    )


def _without_caption(source: str) -> str:
    heading, _, rest = source.strip().partition("\n")
    caption = heading.lstrip("#").replace("**", "").strip()
    return (f"**{caption}**\n\n{rest.lstrip()}" if _NO_SENTENCE.match(rest) else rest).strip()
