"""The students' copy of a master, made by nbgrader's own preprocessors."""

import copy
import hashlib
import re
import textwrap

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils
from nbgrader.nbgraderformat import MetadataValidator

# Raise this only if a template's marks of identity change, and go on reading the older ones.
FORMAT = 1
STAMP = re.compile(r"logitlab template (\w+), format (\d{1,9})")

_STARTER = re.compile(r"^### BEGIN STARTER\n(.*?)^### END STARTER", re.DOTALL | re.MULTILINE)
_PRIVATE = re.compile(r"(BEGIN|END)\s+(SOLUTION|HIDDEN TESTS|MARK SCHEME|STARTER)")


def student_copy(master: NotebookNode, name: str) -> NotebookNode:
    """The same cells with no solution, hidden check, rubric or output."""
    MetadataValidator().validate_nb(master)
    template = copy.deepcopy(master)
    for step in (
        preprocessors.LockCells,
        preprocessors.ClearSolutions,
        preprocessors.ClearHiddenTests,
        preprocessors.ClearMarkScheme,
        preprocessors.ClearOutput,
    ):
        template, _ = step().preprocess(template, {})
    for original, cell in zip(master.cells, template.cells, strict=True):
        if utils.is_solution(cell) and (starter := _STARTER.search(original.source)):
            cell.source = textwrap.dedent(re.sub(r"(?m)^#", "", starter[1]))
        cell.source = cell.source.rstrip()
        # nbgrader drops an END whose BEGIN is misspelt, and hands out what lies between.
        markers = _PRIVATE.findall(original.source)
        paired = [(end, what) for _, what in markers[::2] for end in ("BEGIN", "END")]
        if markers != paired or _PRIVATE.search(cell.source):
            raise ValueError(
                f"a {markers[0][1]} marker is misplaced or unpaired in the cell that starts "
                f"{original.source[:50]!r}, so private text would reach the students"
            )
    # Said in the text as well as in the metadata, which some editors throw away.
    stamp = f"<small>logitlab template {name}, format {FORMAT}</small>"
    template.cells.append(nbformat.v4.new_markdown_cell(stamp))
    _name_cells(template, name)
    template.nbformat_minor = 5
    template.metadata = nbformat.from_dict(
        {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
            "logitlab": {"assignment": name, "format": FORMAT},
        }
    )
    return preprocessors.ComputeChecksums().preprocess(template, {})[0]


def text_label(source: str) -> str:
    """The end of a text cell's id. It shows whether the cell is still as it was handed out."""
    return hashlib.sha256(source.encode(errors="replace")).hexdigest()[:8]


def _name_cells(template: NotebookNode, name: str) -> None:
    """Give each cell an id that is the same in every build."""
    taken: set[str] = set()
    for cell in template.cells:
        label = cell.metadata.get("nbgrader", {}).get("grade_id")
        label = label or text_label(cell.source)
        while label in taken:
            label += "_"
        taken.add(label)
        cell.id = f"{name}-{label}"
        if not re.fullmatch(r"[A-Za-z0-9_-]{1,64}", cell.id):
            raise ValueError(f"the cell id {cell.id!r} must be at most 64 letters, digits, _ or -")
