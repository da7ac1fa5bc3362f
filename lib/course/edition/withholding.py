"""Take omitted sections and solutions out of a lesson, and mark the cells that needed them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from nbformat import NotebookNode

from lib.course.cells import solved, stub, tags
from lib.course.edition.dataflow import Flow, Statement
from lib.course.edition.sections import LessonSection, key, sections_of, unlisted
from lib.course.edition.settings import LessonSettings
from lib.course.reading import code_parts
from lib.errors import InputError

_NOT_RUN = {"answer", "solution"}  # in the student's notebook

Cause = TypeVar("Cause")


def withhold(
    cells: list[NotebookNode],
    omitted: Sequence[LessonSection],
    settings: LessonSettings,
    name: str,
    *,
    runnable: bool,
) -> tuple[list[NotebookNode], list[str]]:
    """The cells that remain, and remarks for the lecturer. Lines of text keep their numbers.

    If `runnable`, the metadata say what stops a cell from running in the student's notebook:
    `needs_omitted`, or `needs_turns`, the numbers of the tasks whose solutions are withheld.
    """
    gone = _solutions(cells) if not settings.exercise_solutions else set()
    section_of = _cut(cells, omitted)
    remarks: list[str] = []
    if runnable and (omitted or not settings.your_turn_solutions):
        statements = _statements(cells, name)
        lacking = _passed_on(statements, section_of)
        affected = {index: causes for index, causes in lacking.items() if index not in section_of}
        for index in affected:
            cells[index].metadata.needs_omitted = True
        remarks += _dependent_sections(cells, affected, name)
        if not settings.your_turn_solutions:
            tasks = [
                i for i, c in enumerate(cells) if "your-turn" in tags(c) and i not in section_of
            ]
            number_of = {index: number for number, index in enumerate(tasks, start=1)}
            for index, turns in _passed_on(statements, number_of).items():
                cells[index].metadata.needs_turns = sorted(turns)
    remaining = [cell for i, cell in enumerate(cells) if i not in gone and i not in section_of]
    if not settings.your_turn_solutions:
        for cell in remaining:
            if cell.cell_type == "code" and "your-turn" in tags(cell):
                cell.source, cell.outputs = stub(cell.source), []
                cell.metadata.tags.append("unsolved")
    if not settings.exercise_solutions:
        _refuse_untagged(remaining, name)
    return remaining, remarks


def _refuse_untagged(cells: Sequence[NotebookNode], name: str) -> None:
    """Stop at a cell that looks like a solution, and would be published for want of its tag."""
    for cell in cells:
        misspelt = any(tag.lower().rstrip("s") == "solution" for tag in tags(cell))
        marked = cell.cell_type == "code" and stub(cell.source) != cell.source
        if misspelt or (marked and "your-turn" not in tags(cell)):
            raise InputError(
                f"{name} withholds its solutions, but would publish the cell that starts "
                f"{cell.source[:40]!r}. Tag it `solution` or `your-turn`."
            )


def _solutions(cells: Sequence[NotebookNode]) -> set[int]:
    """The cells tagged `solution`, and those tagged `answer` among the exercises."""
    exercises = [s for s in sections_of(cells) if key(s.heading) == "exercises"]
    return {
        index
        for index, cell in enumerate(cells)
        if "solution" in tags(cell)
        or ("answer" in tags(cell) and any(s.start < (index, 0) < s.end for s in exercises))
    }


def _cut(
    cells: Sequence[NotebookNode], omitted: Sequence[LessonSection]
) -> dict[int, LessonSection]:
    """The cells that lie wholly in an omitted section. One that lies partly so loses that part."""
    section_of = {}
    for index, cell in enumerate(cells):
        lines = cell.source.split("\n")
        inside = [
            next((s for s in omitted if s.start <= (index, number) < s.end), None)
            for number in range(len(lines))
        ]
        if all(inside) and inside[0]:
            section_of[index] = inside[0]
        elif any(inside):
            cell.source = "\n".join("" if s else x for s, x in zip(inside, lines, strict=True))
    for parent in sections_of(cells):
        for section in omitted:
            if parent.level == 2 and parent.start < section.start < parent.end:
                opening = cells[parent.start[0]]
                opening.source = unlisted(opening.source, section.heading)
    return section_of


def _statements(cells: Sequence[NotebookNode], name: str) -> list[Statement]:
    flow, statements = Flow(), []
    starter = None
    for index, cell in enumerate(cells):
        if "solution" not in tags(cell):
            starter = None
        if cell.cell_type == "code" and "slide-only" not in tags(cell):
            try:
                runs = _NOT_RUN.isdisjoint(tags(cell))
                added = flow.add(index, solved(cell.source), runs=runs)
            except SyntaxError as error:
                raise InputError(
                    f"cell {index + 1} of {name} is not plain Python ({error.msg}), so what it "
                    "needs from a withheld cell cannot be found. Rewrite it, or withhold nothing."
                ) from None
            if starter:  # An exercise needs whatever its solution needs.
                starter.needs |= {n for s in added for n in s.needs if n.cell < starter.cell}
            elif "starter" in tags(cell):
                added.append(starter := Statement(index))
            statements += added
    return statements


def _passed_on(statements: list[Statement], causes: Mapping[int, Cause]) -> dict[int, set[Cause]]:
    """For each cell, the `causes` of the earlier cells that it needs, directly or not."""
    found: dict[int, set[Cause]] = {}
    for statement in statements:
        for cell in {need.cell for need in statement.needs} - {statement.cell}:
            if inherited := found.get(cell, set()) | ({causes[cell]} if cell in causes else set()):
                found.setdefault(statement.cell, set()).update(inherited)
    return found


def _dependent_sections(
    cells: Sequence[NotebookNode],
    affected: Mapping[int, set[LessonSection]],
    name: str,
) -> Iterator[str]:
    """A remark for each omitted section without which a reader would miss some cell."""
    sections = [section for section in sections_of(cells) if not section.within]
    dependents: dict[LessonSection, dict[str, None]] = defaultdict(dict)
    for index, causes in affected.items():
        cell = cells[index]
        if cell.outputs or not all(plumbing for plumbing, _ in code_parts(cell)):
            around = [f'"{s.heading}"' for s in sections if s.start <= (index, 0) < s.end]
            for cause in causes:
                dependents[cause][around[-1] if around else "a later cell"] = None
    for cause in sorted(dependents, key=lambda section: section.start):
        yield (
            f'{name}: code from the omitted section "{cause.heading}" is used in '
            f"{', '.join(dependents[cause])}. Students can read those cells, but cannot run them."
        )
