"""A lesson as HTML for paper: no plumbing, and each answer set apart from its task."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

from nbformat import NotebookNode, v4

from lib.course.book.pdf import figure_size
from lib.course.cells import Choice, solved, stub, tags
from lib.course.edition.lessons import report
from lib.course.reading import Block, blocks, code_parts
from lib.course.slides.cells import cell_html, inline_html
from lib.demos.frames import METADATA_KEY, picture, unpack

_HEADING = re.compile(r"<h([1-6])>(.*?)</h\1>", re.DOTALL)
_TITLE = re.compile(r"<h1>(?:\d+\. +)?(.*?)</h1>", re.DOTALL)
_SAVED_FIGURE = re.compile(r"<([a-z0-9_]+)>")


@dataclass(frozen=True)
class Chapter:
    """`title` and `body` are HTML. The answers are still in the body, for book.js to move."""

    name: str
    title: str
    body: str

    @property
    def number(self) -> int:
        return int(self.name[:2])


def chapter(name: str, lesson: NotebookNode, figures: Path) -> Chapter:
    """`figures` is the folder of the lesson's saved figures."""
    writer = _Writer(name, figures)
    for block in blocks(lesson.cells):
        writer.add(block)
    writer.close_box()
    return Chapter(name, writer.title or escape(name), "\n".join(writer.parts))


def prose(markdown: str) -> str:
    """Published Markdown as HTML."""
    return cell_html({"cell_type": "markdown", "source": markdown})


class _Writer:
    def __init__(self, name: str, figures: Path) -> None:
        self.title = ""
        self.parts: list[str] = []
        self._name, self._figures = name, figures
        self._anchors = self._figure_count = 0
        self._in_box = False
        # The id and the words of the latest heading, under which an answer is listed.
        self._task = (name, "")

    def add(self, block: Block) -> None:
        cell = block.cells[0]
        if block.choices:
            offered = (_choice(choice, inline_html(choice.text)) for choice in block.choices)
            self.parts.append(f'<ul class="choices">{"".join(offered)}</ul>')
            self._answer("Answer", _reasons(block.choices) + self._cells(block.cells[1:]))
        elif block.kind in ("answer", "solution"):
            self._answer(block.kind.capitalize(), self._cells(block.cells))
        elif block.kind == "your-turn":
            self.parts.append(_python(stub(cell.source)))
            if "unsolved" not in tags(cell):
                solution = v4.new_code_cell(solved(cell.source), outputs=cell.outputs)
                self._answer("Solution", self._cells([solution]))
            self.close_box()
        elif block.kind == "text":
            self._text(cell)
        elif block.kind == "code":
            self.parts.append(self._code(cell, numbered=True))

    def close_box(self) -> None:
        if self._in_box:
            self.parts.append("</div>")
        self._in_box = False

    def _text(self, cell: NotebookNode) -> None:
        html = prose(cell.source)
        if not self.title and (title := _TITLE.search(html)):
            self.title, html = title[1], html.replace(title[0], "", 1)
        headings = [words for _, words in _HEADING.findall(html)]
        if headings:
            self.close_box()
        is_task = "question" in tags(cell) or (headings and headings[0].startswith("Your turn"))
        if is_task and not self._in_box:
            self._task = (self._anchor(), "Question")
            self.parts.append(f'<div class="task" id="{self._task[0]}">')
            self._in_box = True
        self.parts.append(_HEADING.sub(self._heading, html))

    def _heading(self, heading: re.Match[str]) -> str:
        self._task = (self._anchor(), heading[2])
        level = max(int(heading[1]), 2)
        return f'<h{level} id="{self._task[0]}">{heading[2]}</h{level}>'

    def _answer(self, word: str, html: str) -> None:
        (task, heading), own = self._task, self._anchor()
        html = _HEADING.sub(r"<h4>\2</h4>", html)
        self.parts.append(f'<p class="pointer">{_page_link(own, f"{word} on page")}</p>')
        self.close_box()
        self.parts.append(
            f'<div class="answer"><h3 id="{own}" class="answers">{_page_link(task, "From page")}'
            f"{heading or word}</h3>{html}</div>"
        )

    def _anchor(self) -> str:
        self._anchors += 1
        return f"{self._name}-{self._anchors}"

    def _cells(self, cells: Sequence[NotebookNode]) -> str:
        return "".join(
            prose(cell.source) if cell.cell_type == "markdown" else self._code(cell, numbered=False)
            for cell in cells
        )

    def _code(self, cell: NotebookNode, numbered: bool) -> str:
        shown = "\n".join(part for plumbing, part in code_parts(cell) if not plumbing)
        return _python(shown) + "".join(self._output(output, numbered) for output in cell.outputs)

    def _output(self, output: NotebookNode, numbered: bool) -> str:
        metadata = output.get("metadata", {})
        caption = metadata.get("image/png", {}).get("alt", "")
        if METADATA_KEY in metadata:
            art, caption = _still(metadata[METADATA_KEY])
        elif not (art := self._reserved_box(output)):
            html = cell_html(v4.new_code_cell(outputs=[output]))
            if not (image := re.fullmatch(r"<figure[^>]*>(.*)</figure>", html, re.DOTALL)):
                return html
            art = image[1]
        self._figure_count += numbered
        label = f"<b>Figure {int(self._name[:2])}.{self._figure_count}</b> " if numbered else ""
        caption = re.sub(r"(?<=\s)-(?=\d)", "−", caption)
        caption = f'<figcaption class="verbatim">{label}{escape(caption)}</figcaption>'
        return f"<figure>{art}{caption}</figure>"

    def _reserved_box(self, output: NotebookNode) -> str:
        """Room for the PDF of a figure that `lesson.figure` saved, or else nothing."""
        data = output.get("data", {})
        name = _SAVED_FIGURE.fullmatch(data.get("text/plain", ""))
        if not name or "image/png" not in data:
            return ""
        file = self._figures / f"{name[1]}.pdf"
        if not file.is_file():
            report([f"{file} is missing, so the book has that figure's PNG."])
            return ""
        width, height = figure_size(file)
        return (
            f'<div class="art vector" data-file="{escape(str(file))}" '
            f'style="--width: {width}pt; --shape: {width / height}"></div>'
        )


def _still(packed: str) -> tuple[str, str]:
    """A demonstration's first frame, and its caption."""
    frames = unpack(packed)
    sliders = frames["sliders"]
    art = picture(frames, [slider["start"] for slider in sliders])
    setting = "; ".join(f"{s['label']}\xa0=\xa0{s['stops'][s['start']]}" for s in sliders)
    return (
        f'<div class="art logitlab-demo verbatim">{art}</div>',
        f"{frames['alt']} {setting}. To move the slider{'s' * (len(sliders) > 1)}, open "
        "the lesson's notebook or web page.",
    )


def _reasons(choices: Sequence[Choice]) -> str:
    """The right choice and then the others, each in full, since the question is pages away."""
    items = (
        _choice(
            choice,
            f'<p class="offered">{inline_html(choice.text)}</p>'
            + prose(f"**{'Right' if choice.is_right else 'No'}.** {choice.reason}"),
        )
        for choice in sorted(choices, key=lambda choice: not choice.is_right)
    )
    return f'<ul class="choices reasons">{"".join(items)}</ul>'


def _choice(choice: Choice, html: str) -> str:
    return f'<li class="choice"><b>{choice.letter}</b>{html}</li>'


def _page_link(target: str, words: str) -> str:
    return f'<a class="turn" href="#{target}">{words} <span class="folio"></span></a>'


def _python(code: str) -> str:
    return prose(f"````python\n{code}\n````") if code.strip() else ""
