"""Finish what Chromium printed: draw the vector figures in their boxes, and add bookmarks."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypedDict

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.errors import PyPdfError
from pypdf.generic import ContentStream, DictionaryObject, Fit, NameObject

from lib.errors import InputError


class Box(TypedDict):
    """A figure's place, in points from its page's top left corner."""

    file: str
    left: float
    bottom: float
    width: float


class Bookmark(TypedDict):
    """`level` starts at 1, and `top` is in points from the top of the page."""

    title: str
    level: int
    top: float


class Page(TypedDict):
    """What book.js says is on a page."""

    figures: list[Box]
    bookmarks: list[Bookmark]


def figure_size(file: Path) -> tuple[float, float]:
    """The width and height of a saved figure, in points."""
    box = _figure(file).mediabox
    return float(box.width), float(box.height)


def finish(printed: Path, pages: Sequence[Page], author: str, out: Path) -> None:
    """Write the finished PDF to `out`."""
    logging.getLogger("pypdf._writer").addFilter(_is_not_about_the_copy)
    writer = PdfWriter(clone_from=printed)
    if len(writer.pages) != len(pages):
        raise InputError(
            f"{out.name} was laid out on {len(pages)} pages but printed on {len(writer.pages)}, so "
            "its page numbers would be wrong. Does a lesson's own HTML change the page's style?"
        )
    above: list[tuple[int, Any]] = []
    for sheet, page in zip(writer.pages, pages, strict=True):
        if page["figures"]:
            _draw(writer, sheet, page["figures"])
        for mark in page["bookmarks"]:
            above = [(level, item) for level, item in above if level < mark["level"]]
            view = Fit.xyz(top=sheet.mediabox.top - mark["top"])
            parent = above[-1][1] if above else None
            item = writer.add_outline_item(
                title=mark["title"], page_number=sheet, parent=parent, fit=view, is_open=False
            )
            above.append((mark["level"], item))
    if author:
        writer.add_metadata({"/Author": author})
    writer.page_mode = "/UseOutlines"
    writer.write(out)


def _is_not_about_the_copy(record: logging.LogRecord) -> bool:
    """pypdf warns if its copy of a file has more objects than the file, which does no harm."""
    return "exceeds defined trailer size" not in record.getMessage()


def _draw(writer: PdfWriter, sheet: Any, boxes: Sequence[Box]) -> None:
    """Each figure becomes a form. `merge_page` would parse every stroke, which takes minutes."""
    forms = sheet["/Resources"].setdefault(NameObject("/XObject"), DictionaryObject()).get_object()
    drawing = [b"q", sheet.get_contents().get_data(), b"Q"]
    for number, box in enumerate(boxes):
        figure = _figure(Path(box["file"]))
        form = figure["/Contents"].clone(writer)
        form[NameObject("/Subtype")] = NameObject("/Form")
        form[NameObject("/BBox")] = figure.mediabox
        form[NameObject("/Resources")] = figure.raw_get("/Resources").clone(writer)
        forms[NameObject(f"/Figure{number}")] = form.indirect_reference
        scale = box["width"] / figure.mediabox.width
        corner = f"{box['left']:.2f} {sheet.mediabox.top - box['bottom']:.2f}"
        drawing.append(f"q {scale:.5f} 0 0 {scale:.5f} {corner} cm /Figure{number} Do Q".encode())
    contents = ContentStream(None, writer)
    contents.set_data(b"\n".join(drawing))
    sheet.replace_contents(contents)
    sheet.compress_content_streams()


def _figure(file: Path) -> Any:
    try:
        page: PageObject = PdfReader(file).pages[0]
    except PyPdfError as error:
        raise InputError(
            f"{file} is damaged ({error}). `logitlab reproduce --force` draws it again."
        ) from None
    return page
