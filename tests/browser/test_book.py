"""The PDFs themselves, read back: an adapted toy course, and one real lesson."""

import contextlib
import re
import unicodedata
from itertools import takewhile

import nbformat
import pytest
from click.testing import CliRunner
from nbformat import v4
from pypdf import PdfReader
from pypdf.generic import DecodedStreamObject, NameObject

from lib.cli import main
from lib.course.book.build import Press
from lib.course.book.chapter import chapter
from lib.course.edition.lessons import published_lessons
from lib.course.edition.settings import CourseSettings, LessonSettings
from lib.paths import COURSE_ROOT
from tests.course.edition import toy
from tests.course.slides.small_deck import code, printed, text

pytestmark = pytest.mark.slow

REAL = "03_newton_raphson"
STROKES = re.compile(rb"^([-\d. ]+ [mlc]|.* Do Q)(\n|\Z)", re.MULTILINE)
ROWS = "".join(f"<tr><td>row{n}x</td><td>{n}</td></tr>" for n in range(70))
TABLE = f"<table><thead><tr><th>Label</th><th>Cost in $</th></tr></thead>{ROWS}</table>"
# Each is too long or too wide for a page.
AWKWARD = [
    text("# 13. Last\n\nAs in lesson 1? $\\newcommand{\\R}{\\mathbb{R}}$", "slide"),
    text("## Long $\\beta$\n\n" + " ".join(f"word{n}x" for n in range(700))),
    text("\n".join(f"1. item{n}x" for n in range(50))),
    code("\n".join(f"line{n}x = 0" for n in range(80)), [printed("wide " * 60 + "end0x")]),
    code("table", [v4.new_output("display_data", {"text/html": TABLE})]),
    text("|" + "".join(f"column{n}x|" for n in range(14)) + "\n|" + "-|" * 14),
    text("$$" + "x + " * 40 + "x \\tag{1}$$"),
    text("## Exercises\n\n### Exercise 1"),
    text("An open solution in $\\R$.", "skip", "solution"),
]


def words_on(page):
    """pypdf takes seconds over the strokes of figures and formulas, so those go first."""
    contents = DecodedStreamObject()
    contents.set_data(re.sub(STROKES, b"", page.get_contents().get_data()))
    page[NameObject("/Contents")] = contents
    return unicodedata.normalize("NFKC", page.extract_text())


class Pdf:
    def __init__(self, path):
        self.reader = PdfReader(path)
        self.pages = [words_on(page) for page in PdfReader(path).pages]
        self.text = "\n".join(self.pages)

    def has(self, page, words):
        """Whatever the spaces, which a PDF only implies."""
        return "".join(words.split()) in "".join(self.pages[int(page) - 1].split())


def build(root):
    with contextlib.chdir(root):
        return CliRunner().invoke(main, ["book", "--no-reproduce"])


@pytest.fixture(scope="module")
def root(chromium, tmp_path_factory):
    root = toy.write_toy(tmp_path_factory.mktemp("book") / "clé #1")
    toy.write_lessons(root, {"13_last": AWKWARD})
    (root / "build/book").mkdir(parents=True)
    (root / "build/book/02_secret.pdf").write_text("from when it was published")
    result = build(root)
    assert result.exit_code == 0, result.output
    return root


@pytest.fixture(scope="module")
def files(root):
    return {path.name: Pdf(path) for path in (root / "build/book").iterdir()}


@pytest.fixture(scope="module")
def real(chromium, executed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    course = CourseSettings({REAL: LessonSettings(omit={"Going further": 1, "Exercises": 1})})
    lesson = published_lessons(COURSE_ROOT, course, executed)[REAL]
    one = chapter(REAL, lesson.notebook, COURSE_ROOT / "results/figures" / REAL)
    Press(course, folder / "scratch").book([one], {}, folder / "course.pdf")
    return Pdf(folder / "course.pdf")


def test_course_yaml_shapes_every_file(files):
    assert sorted(files) == ["01_odds.pdf", "13_last.pdf", "course.pdf"]
    for pdf in files.values():
        assert "secret" not in f"{pdf.text} {pdf.reader.outline}".lower()
        assert all(pdf.has(1, words) for words in (toy.TITLE, toy.CODE, toy.AUTHOR))
        assert len(pdf.reader.pages[0].images) >= 1
    marks = [mark.title for mark in files["course.pdf"].reader.outline if isinstance(mark, dict)]
    assert marks == ["Contents", "13 Last", "1 Odds", "Answers and solutions", "Glossary", "Data"]
    assert "A bet of $100 loses $900" in files["01_odds.pdf"].text
    assert not re.search(r"Solution on page|\\begin|import", files["01_odds.pdf"].text)
    handout = files["13_last.pdf"]
    assert handout.has(len(handout.pages), "An open solution")
    assert handout.has(len(handout.pages) - 1, f"Solution on page {len(handout.pages)}")


def test_a_mention_links_to_its_lesson_in_the_book_alone(files):
    def links(pdf):
        notes = [note.get_object() for page in pdf.reader.pages for note in page.get("/Annots", [])]
        return [note.get("/Dest") or note["/A"]["/URI"] for note in notes]

    # The contents have one link, and the lesson and the glossary one each.
    assert links(files["course.pdf"]).count("/01_odds") == 3
    assert links(files["01_odds.pdf"]) == []


def test_what_is_too_long_or_wide_is_all_on_the_page_once(files):
    pdf = files["13_last.pdf"]
    counts = {"word": 700, "item": 50, "line": 80, "end": 1, "row": 70, "column": 14}
    expected = [f"{word}{n}x" for word, count in counts.items() for n in range(count)]
    assert re.findall(r"[a-z]+\d+x", pdf.text) == expected
    assert re.search(r"50\.\s*item49x", pdf.text)
    assert all("Cost in $" in page for page in pdf.pages if re.search(r"row\d", page))


def test_the_contents_and_the_bookmarks_give_true_pages(real):
    entries = re.findall(r"^(3\.\d+ .*?) *(\d+)$", real.pages[1], re.MULTILINE)
    source = (COURSE_ROOT / "notebooks" / f"{REAL}.py").read_text(encoding="utf-8")
    assert len(entries) == source.count("\n# ## ") - 2  # two are omitted
    marks = [mark for mark in real.reader.outline[2] if isinstance(mark, dict)][1:]  # the goals
    for (heading, page), mark in zip(entries, marks, strict=True):
        # Its first page, since the running heads repeat it.
        assert next(n for n in range(3, len(real.pages)) if real.has(n, heading)) == int(page)
        assert real.reader.get_destination_page_number(mark) + 1 == int(page)
        assert re.search(rf"Logistic regression\s*{page}\b", real.pages[int(page) - 1])


def test_each_task_and_its_answer_name_each_others_page(real):
    def pointers(words):
        numbered = enumerate(real.pages, start=1)
        return [(n, int(to)) for n, page in numbered for to in re.findall(rf"{words} (\d+)", page)]

    onward, back = pointers("(?:Answer|Solution) on page"), pointers("From page")
    assert len(onward) == len(back) > 3
    for (task_ends, to), (answer, task) in zip(onward, back, strict=True):
        assert to == answer > task_ends
        assert task in (task_ends, task_ends - 1)


def test_no_tex_or_plumbing_is_left(real):
    assert not re.findall(r"\$|\\[a-zA-Z]{2,}|[_^]\{|lesson\.figure|BEGIN SOLUTION", real.text)


def test_every_figure_is_drawn_from_its_own_pdf(real, executed):
    cells = nbformat.read(executed / f"{REAL}.ipynb", as_version=4).cells
    cells = takewhile(lambda cell: not cell.source.startswith("## Going further"), cells)
    shown = [o.get("data", {}).get("text/plain", "") for c in cells for o in c.get("outputs", [])]
    saved = (COURSE_ROOT / "results/figures" / REAL).glob("*.pdf")
    expected = [PdfReader(f).pages[0].get_contents() for f in saved if f"<{f.stem}>" in shown]
    drawn = []
    for page in real.reader.pages:
        for name in re.findall(rb"(/\w+) Do", page.get_contents().get_data()):
            drawing = page["/Resources"]["/XObject"][name.decode()]
            assert drawing["/Subtype"] == "/Form"  # and so not a bitmap
            drawn.append(drawing.get_data())
    assert expected
    assert all(figure.get_data() in drawn for figure in expected)


def test_untypeset_tex_fails_and_leaves_the_old_book(chromium, tmp_path, monkeypatch):
    # That check has its own tests, and would start another Chromium to find the line.
    monkeypatch.setattr("lib.course.book.build.check_formulas", lambda _: None)
    toy.write_lessons(tmp_path, {"13_last": [text("# 13. Last\n\n$\\bogus$ and \\alpha")]})
    old = tmp_path / "build/book/course.pdf"
    old.parent.mkdir(parents=True)
    old.write_text("the old book")
    result = build(tmp_path)
    assert result.exit_code == 2
    assert "13_last.py: broken TeX (Undefined control sequence \\bogus)" in result.output
    assert "13_last.py: TeX that is not typeset: and \\alpha" in result.output
    assert sorted((tmp_path / "build").rglob("*")) == [old.parent, old]
    assert old.read_text() == "the old book"
