"""Make the student's notebook from an executed lesson."""

import ast
import re
import textwrap
from collections.abc import Iterator
from html import escape
from pathlib import Path

from nbformat import NotebookNode, from_dict, v4

from lib.course.cells import solved, stub, tags
from lib.course.edition.markdown import plain_html
from lib.course.edition.settings import CourseSettings
from lib.course.params import lesson_params, param_comments
from lib.course.reading import Block, blocks, code_parts
from lib.course.student.archive import first_cell
from lib.course.student.turns import SOLUTION_HEADER, TASK_HEADER

_HOW_TO = """\
*How to use this notebook.* Run the cells in order with Shift+Enter, starting with the folded one
at the very top. Folded cells only prepare figures and tables: run them, and click one if you want
to read it. At **Your turn**, write your code and run the check below it. Answers and solutions
open with a click."""
_SOLVED = """ The solution's cell replaces your code, so only the check says whether yours is
right."""
_UNSOLVED = """ This notebook has no solutions to the your-turn tasks: a cell that needs
your code waits until its check says "That is right"."""
_READ_ONLY = "*For reading only: this needs code that is not part of your course.*"
_NO_CHECK = "*This task has no check, and may need code that is not part of your course.*"
_DATA_PATH = re.compile(r"""(?<!\w)(["'])\.\./(data/[^"'\n]+)\1""")
# Jupyter's Run All carries on past an error in a cell with this tag.
_MAY_FAIL = "raises-exception"


def student_notebook(
    root: Path, name: str, lesson: NotebookNode, course: CourseSettings | None = None
) -> NotebookNode:
    """The lesson with no outputs, its answers folded, and gaps in its your-turn cells."""
    cells = []
    turn = 0
    found = blocks(lesson.cells)
    for index, block in enumerate(found):
        cell = block.cells[0]
        if block.kind == "text":
            cells.append(v4.new_markdown_cell(cell.source))
        elif block.kind == "your-turn":
            turn += 1
            checks = [b.cells[0] for b in found[index + 1 : index + 2] if b.kind == "check"]
            cells += _turn(turn, cell, checks)
        elif block.kind in ("answer", "solution"):
            cells.append(v4.new_markdown_cell(_folded(block)))
        elif block.kind == "code" and _needs_omitted(cell):
            cells += _read_only(list(_as_text(cell)))
        elif "parameters" in tags(cell):
            cells.append(_code(_plain_parameters(root, name, cell.source), "parameters"))
        elif "starter" in tags(cell):
            cells.append(_code(_waiting(cell, cell.source), _MAY_FAIL))
        elif block.kind == "code":
            cells += _parts(cell)
        if index == 0:
            cells += map(v4.new_markdown_cell, _opening(lesson, course or CourseSettings()))
    published = "\n".join(cell.source for cell in cells)
    cells.insert(0, _code(first_cell(root, name, published), folded=True))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return v4.new_notebook(cells=cells, metadata=from_dict(metadata))


def _opening(lesson: NotebookNode, course: CourseSettings) -> Iterator[str]:
    """What follows the title: whose course this is, and how to work in the notebook."""
    if course.logo:
        logo = f'<img src="{course.logo.data_uri}" alt="Logo" height="48" style="height: 48px">'
        yield f"<p>{logo}</p>\n<p>{plain_html(course.byline)}</p>"
    elif course.byline:
        yield f"<p>{plain_html(course.byline)}</p>"
    if any("unsolved" in tags(cell) for cell in lesson.cells):
        yield _HOW_TO.replace(" and solutions", "") + _UNSOLVED
    else:
        yield _HOW_TO + _SOLVED


def _needs_omitted(cell: NotebookNode) -> bool:
    return "needs_omitted" in cell.metadata


def _read_only(parts: list[str]) -> Iterator[NotebookNode]:
    if parts:
        yield v4.new_markdown_cell("\n\n".join([_READ_ONLY, *parts]))


def _parts(cell: NotebookNode) -> Iterator[NotebookNode]:
    tag = _MAY_FAIL if "needs_turns" in cell.metadata else ""
    for plumbing, part in code_parts(cell):
        yield _code(_waiting(cell, part), tag, folded=plumbing)


def _waiting(cell: NotebookNode, code: str) -> str:
    """Code that first asks whether the student has done the tasks that its cell needs."""
    turns = ", ".join(map(str, cell.metadata.get("needs_turns", [])))
    is_magic = code.startswith("%%")  # which must stay the first line
    return f"your_turn.needs({turns})\n{code}" if turns and not is_magic else code


def _code(source: str, tag: str = "", folded: bool = False) -> NotebookNode:
    # A data file that a lesson names by its path is now wherever the first cell unpacked it.
    source, paths = _DATA_PATH.subn(r"str(COURSE_ROOT / \1\2\1)", source)
    cell = v4.new_code_cell(f"from lib.paths import COURSE_ROOT\n\n{source}" if paths else source)
    if tag:
        cell.metadata.tags = [tag]
    if folded:  # the first for Jupyter, the second for Colab
        cell.metadata.update(from_dict({"jupyter": {"source_hidden": True}, "cellView": "form"}))
    return cell


def _turn(number: int, task: NotebookNode, checks: list[NotebookNode]) -> Iterator[NotebookNode]:
    if _needs_omitted(task):
        shown = [f"```python\n{stub(task.source)}\n```"]
        if "unsolved" not in tags(task):
            solution = v4.new_code_cell(solved(task.source), outputs=task.outputs)
            shown.append(_folded(Block("solution", [solution])))
        yield from _read_only(shown)
        return
    if any(map(_needs_omitted, checks)):
        yield v4.new_markdown_cell(_NO_CHECK)
        checks = []
    yield _code(f"{TASK_HEADER.format(number)}\n{stub(task.source)}", _MAY_FAIL)
    for check in checks:
        header = f"# Check {number}: run this cell to test your code."
        body = textwrap.indent(check.source, "    ")
        yield _code(f"{header}\nwith your_turn.check({number}):\n{body}", _MAY_FAIL, folded=True)
    if "unsolved" not in tags(task):
        yield _code(f"{SOLUTION_HEADER.format(number)}\n{solved(task.source)}", folded=True)


def _plain_parameters(root: Path, name: str, source: str) -> str:
    """The parameters cell with each value written out, and the comment that explains it."""
    values, comments = lesson_params(root, name), param_comments(root, name)
    lines = source.split("\n")
    for statement in reversed(ast.parse(source).body):
        if isinstance(statement, ast.AnnAssign) and ast.unparse(statement.target) in values:
            key, first, last = ast.unparse(statement.target), statement.lineno, statement.end_lineno
            own = re.search(r"  # (.*)$", "\n".join(lines[first - 1 : last]), re.MULTILINE)
            comment = own[1] if own else comments.get(key)
            lines[first - 1 : last] = [
                f"{key} = {values[key]!r}" + (f"  # {comment}" if comment else "")
            ]
    note = "# Change these and run the cells below again. The text keeps its own numbers."
    return "\n".join([note, *lines])


def _folded(block: Block) -> str:
    """An answer or a solution as one cell of text, below the question's choices if it has any."""
    offered = "\n".join(f"- {choice.letter}. {choice.text}" for choice in block.choices)
    inside = "\n\n".join(part for cell in block.cells for part in _as_text(cell))
    label = f"Show the {block.kind}"
    return f"{offered}\n\n<details>\n<summary>{label}</summary>\n\n{inside}\n\n</details>".lstrip()


def _as_text(cell: NotebookNode) -> Iterator[str]:
    if cell.cell_type != "code":
        yield cell.source
        return
    yield from (f"```python\n{part}\n```" for plumbing, part in code_parts(cell) if not plumbing)
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            shown = output.metadata.get("image/png", {})
            source = f"data:image/png;base64,{data['image/png'].strip()}"
            alt = escape(shown.get("alt", ""))
            yield f'<img src="{source}" alt="{alt}" width="{shown.get("width", 640)}">'
        elif text := output.get("text", data.get("text/plain", "")).rstrip():
            yield f"```text\n{text}\n```"
