"""The lessons as they are published, from which every deck, page and notebook is made."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path

from nbformat import NotebookNode

from lib.course.cells import read_lesson, tags
from lib.course.edition.markdown import Formula, Rewriter
from lib.course.edition.sections import LessonSection, omitted_sections
from lib.course.edition.settings import CourseSettings, LessonSettings
from lib.course.edition.withholding import withhold
from lib.course.layout import lesson_source
from lib.course.prose.markers import without_markers

Locator = Callable[[int], str]


@dataclass(frozen=True)
class PublishedLesson:
    """`remarks` tell the lecturer of what is left dangling. None of them is an error."""

    notebook: NotebookNode
    formulas: list[Formula]
    remarks: list[str]


def published_lessons(
    root: Path,
    settings: CourseSettings,
    executed: Path | None = None,
    *,
    names: Sequence[str] | None = None,
    for_lecturer: bool = False,
) -> dict[str, PublishedLesson]:
    """The lessons that `settings` lists, in order, or else those named.

    `executed` is the folder of executed notebooks, by default results/notebooks. `for_lecturer`
    omits the same sections, but keeps the solutions and the notes.
    """
    executed = executed or root / "results" / "notebooks"
    lessons = {}
    for name in settings.lessons if names is None else names:
        source = lesson_source(root, name)
        own = settings.lessons.get(name, LessonSettings())
        if for_lecturer:
            own = replace(own, exercise_solutions=True, your_turn_solutions=True)
        notebook = read_lesson(executed / f"{name}.ipynb")
        lines = _line_numbers(source, notebook.cells)
        omitted = omitted_sections(notebook.cells, own.omit, name)
        cells, remarks = withhold(notebook.cells, omitted, own, name, runnable=not for_lecturer)
        notebook.cells = [
            c for c in cells if for_lecturer or settings.speaker_notes or not _is_private(c)
        ]
        rewriter = Rewriter(source.parent, lesson_numbers(settings), own=int(name[:2]))
        for cell in notebook.cells:
            place = locator(f"notebooks/{source.name}", cell.source, lines.get(cell.id, [1]))
            remarks += _dangling(cell, omitted, own, place)
            _rewrite(cell, rewriter, place)
        remarks += unpublished_mentions(rewriter)
        lessons[name] = PublishedLesson(notebook, rewriter.formulas, remarks)
    return lessons


def published_doc(
    root: Path, path: str, text: str, settings: CourseSettings
) -> tuple[str, Rewriter]:
    """The `text` of the doc at `path` as published, and the rewriter with what it found there."""
    rewriter = Rewriter((root / path).parent, lesson_numbers(settings))
    return rewriter.rewrite(text, locator(path, text, range(1, len(text) + 2)), {}), rewriter


def lesson_numbers(settings: CourseSettings) -> dict[int, str]:
    """The name of each published lesson, by its number."""
    return {int(name[:2]): name for name in settings.lessons}


def locator(file: str, text: str, lines: Sequence[int]) -> Locator:
    """What gives `file:line` for an offset in `text`, whose lines have these numbers."""
    return lambda offset: f"{file}:{lines[min(text.count(chr(10), 0, offset), len(lines) - 1)]}"


def unpublished_mentions(rewriter: Rewriter) -> Iterator[str]:
    """A remark for each unpublished lesson that a file mentions, with the lines."""
    for number in sorted({number for number, _ in rewriter.unpublished}):
        first, *rest = dict.fromkeys(place for n, place in rewriter.unpublished if n == number)
        places = ", ".join([first, *(place.rpartition(":")[2] for place in rest)])
        yield f"{places}: mentions lesson {number}, which is not published."


def report(remarks: Iterable[str]) -> None:
    """Print remarks for the lecturer."""
    for remark in remarks:
        print(f"Note: {remark}", file=sys.stderr)


def _is_private(cell: NotebookNode) -> bool:
    """Whether the cell is in the speaker's notes and nowhere else."""
    unmarked = "notes" if cell.cell_type == "markdown" else "skip"
    mark = cell.metadata.get("slideshow", {}).get("slide_type") or unmarked
    return mark == "notes" and "slide-only" in tags(cell)


def _rewrite(cell: NotebookNode, rewriter: Rewriter, place: Locator) -> None:
    if cell.cell_type == "markdown":
        cell.source = rewriter.rewrite(cell.source, place, cell.pop("attachments", {})).strip()
    for output in cell.get("outputs", []):
        data: dict[str, str] = output.get("data", {})
        if "text/markdown" in data:
            data["text/markdown"] = rewriter.rewrite(data["text/markdown"], lambda _: place(0), {})


def _dangling(
    cell: NotebookNode, omitted: Sequence[LessonSection], own: LessonSettings, place: Locator
) -> Iterator[str]:
    for section in omitted if cell.cell_type == "markdown" else []:
        numbered = re.match(r"Exercise \d+", section.heading)
        words = (numbered[0] if numbered else section.heading).split()
        # One word, such as Ridge, names its section only in quotes.
        pattern = r"\s+".join(map(re.escape, words)) if words[1:] else f'"{re.escape(words[0])}"'
        for found in re.finditer(rf"{pattern}(?!\w)", cell.source):
            yield f"{place(found.start())}: mentions {section.heading!r}, which is omitted."
    if not own.your_turn_solutions:
        for found in re.finditer(r'"Solution \d+"', cell.source):
            yield f"{place(found.start())}: mentions {found[0]}, which is withheld."


def _line_numbers(source: Path, cells: Sequence[NotebookNode]) -> Mapping[str, list[int]]:
    """For each cell's id, where its lines are in the .py file.

    The texts are aligned, since the run has rewritten numbers and the file may have been edited.
    """

    def bare(line: str) -> str:
        return without_markers(line).strip("# \t\r")

    written = [bare(line) for line in source.read_text(encoding="utf-8-sig").split("\n")]
    ran = [(cell.id, bare(line)) for cell in cells for line in cell.source.split("\n")]
    matcher = SequenceMatcher(lambda line: not line, [line for _, line in ran], written, False)
    numbers: dict[str, list[int]] = {}
    for _, start, end, first, last in matcher.get_opcodes():
        # A line that differs is counted back from the next that agrees: a cell's `# %%` is above.
        for index in range(start, end):
            numbers.setdefault(ran[index][0], []).append(max(first, last - (end - index)) + 1)
    return numbers
