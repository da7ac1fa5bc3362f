"""One adapted course, built once, and read as its lecturer and its students would."""

import base64
import binascii
import contextlib
import io
import re
import zipfile
import zlib

import nbformat
import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner

from lib.cli import main
from lib.course.student.turns import Turns
from tests.course.edition import toy

pytestmark = pytest.mark.slow
# The number is the omitted section's bonus. The theme's icons include one called user-secret.
WITHHELD = rb"(?<!user-)secret|= 987654"


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """The course, with its site and its own decks. `said.txt` is what the commands printed."""
    root = toy.write_toy(tmp_path_factory.mktemp("adapted"))
    with contextlib.chdir(root), pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(root))  # without Chromium, which test_markdown.py tries
        patch.setattr("lib.course.site.pages._MODULES", ())  # the reference takes longest
        results = [CliRunner().invoke(main, [c, "--no-reproduce"]) for c in ("site", "slides")]
    assert [result.exit_code for result in results] == [0, 0], [r.output for r in results]
    (root / "said.txt").write_text(results[0].stderr, encoding="utf-8")
    return root


def page(root, name):
    return BeautifulSoup((root / "build" / name).read_text(encoding="utf-8"), "html.parser")


def notebook(root):
    return nbformat.read(root / "build/site/notebooks/01_odds.ipynb", as_version=4)


def unpacked(name, content):
    """The file, and everything packed inside it."""
    yield name, re.sub(rb"[A-Za-z0-9+/]{80,}", b"", content) if b"\0" not in content else content
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.namelist():
                yield from unpacked(f"{name}/{member}", archive.read(member))
    elif name.endswith(".inv"):
        yield name, zlib.decompress(content.split(b"\n", 4)[4])
    else:
        for encoded in re.findall(rb"[A-Za-z0-9+/]{80,}=*", content):
            with contextlib.suppress(binascii.Error):
                yield from unpacked(f"{name}/base64", base64.b64decode(encoded))


def leaks(root, folder):
    pictures = [
        (root / "notebooks/pictures/secret.png").read_bytes(),
        base64.b64decode(toy.SECRET_FIGURE.data["image/png"]),
    ]
    files = [path for path in (root / folder).rglob("*") if path.is_file()]
    return {
        name
        for path in files
        for name, content in unpacked(path.relative_to(root / folder).as_posix(), path.read_bytes())
        if re.search(WITHHELD, name.encode() + content.lower()) or content in pictures
    }


def test_what_is_withheld_is_in_no_published_file(root):
    assert leaks(root, "build/site") == set()
    assert leaks(root, "build/slides") == {"01_odds.html"}
    assert "An open solution." in page(root, "site/notebooks/13_last.html").text
    assert [path.name for path in root.glob("build/site/assignments/*")] == ["a_open.zip"]


def test_the_search_for_leaks_opens_archives_and_pictures(root):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(root / "notebooks/pictures/secret.png", "a.png")
    (root / "planted").mkdir()
    (root / "planted/a.ipynb").write_bytes(b'"%b"' % base64.b64encode(packed.getvalue()))
    assert leaks(root, "planted") == {"a.ipynb/base64/a.png"}


def test_the_lecturer_s_own_deck_keeps_notes_and_solutions_but_omits_sections(root):
    own = page(root, "slides/01_odds.html")
    assert re.findall(r"(?i)secret(?: joke|_ratio)?", own.text) == [
        "secret joke",
        *["secret_ratio"] * 2,
    ]
    published = page(root, "site/slides/01_odds.html")
    assert not published.select("aside") and "YOUR CODE HERE" in published.text
    assert "Running text" in page(root, "site/notebooks/01_odds.html").text


def test_names_appear_everywhere_and_stay_text(root):
    home, lesson = page(root, "site/index.html"), page(root, "site/notebooks/01_odds.html")
    deck = page(root, "site/slides/01_odds.html")
    byline = BeautifulSoup(notebook(root).cells[2].source, "html.parser")
    assert home.article.h1.text == f"{toy.TITLE}#"
    for shown in (home, lesson, deck, byline):
        assert all(words in shown.text for words in (toy.TITLE, toy.CODE, toy.AUTHOR))
    for shown in (home, lesson, deck):
        assert shown.select_one("img[src$='logo.png']")
    assert base64.b64decode(byline.img["src"].partition(",")[2]) == (root / "logo.png").read_bytes()
    for path in root.glob("build/site/**/*.html"):
        assert not re.search("<script>alert|<b>301|<i>Co", path.read_text(encoding="utf-8")), path


def test_lessons_keep_their_numbers_follow_the_list_and_link_to_each_other(root):
    cards = page(root, "site/index.html").select(".lesson-card")
    assert [card.a.text for card in cards] == ["13. Last", "1. Odds"]
    assert cards[0].find("a", string="lesson 1")["href"] == "notebooks/01_odds.html"
    for name in ("site/notebooks/01_odds.html", "site/slides/01_odds.html"):
        assert page(root, name).find("a", string="13")["href"] == "13_last.html"
    assert page(root, "site/docs/glossary.html").find("a", string="lesson 1")
    said = (root / "said.txt").read_text(encoding="utf-8")
    assert re.findall(r"(\S+): mentions lesson (\d+)", said) == [
        (f"notebooks/01_odds.py:{toy.line_of(root, 'lessons 2 and')}", "2"),
        ("docs/glossary.md:4", "2"),
    ]


def test_pictures_and_tex_show_in_the_page_the_deck_and_the_notebook(root):
    picture = base64.b64encode((root / "notebooks/pictures/my bet.png").read_bytes()).decode()
    for name in ("site/notebooks/01_odds.html", "site/slides/01_odds.html"):
        shown = page(root, name)
        assert [i["alt"] for i in shown.select(f"img[src$='{picture}']")] == ["A $5 bet", "Again"]
        assert "$100 loses $900" in shown.text
        formulas = [math.text.strip().strip("\\[]()") for math in shown.select(".math")]
        assert formulas == ["begin{align}\na &= b \\\\\n- c &= d\n\\end{align}", "p"]
    assert "".join(cell.source for cell in notebook(root).cells).count(picture) == 2


@pytest.mark.parametrize("is_done", [False, True])
def test_the_notebook_runs_without_the_section_and_waits_for_the_student(root, capsys, is_done):
    variables = {"your_turn": Turns(shell=None)}
    for cell in notebook(root).cells[1:]:
        if cell.cell_type == "code":
            answer = "return p / (1 - p)" if is_done else "raise NotImplementedError"
            try:
                exec(cell.source.replace("raise NotImplementedError", answer), variables)
            except Exception as error:
                assert cell.metadata.tags == ["raises-exception"]
                print(str(error)[:42])
    waiting = ["Not written yet", *["This cell needs your code from Your turn 1"] * 2]
    said = [line.partition(". ")[0] for line in capsys.readouterr().out.splitlines()]
    assert said == [*(["That is right.", "won 4.0"] if is_done else waiting), "stake 4"]


def test_what_needs_the_omitted_code_can_be_read_with_its_result(root):
    text = [cell.source for cell in notebook(root).cells if cell.cell_type == "markdown"]
    shown, task = (source for source in text if source.startswith("*For reading only"))
    assert "print('bonus', bonus > 0)" in shown and "bonus True" in shown
    assert "YOUR CODE HERE" in task and "2 * bonus" not in task
    assert sum(source.startswith("*This task has no check") for source in text) == 1
    assert '"Secret detour" is used in "Money"' in (root / "said.txt").read_text(encoding="utf-8")


def test_the_lecturer_is_told_of_their_own_data_and_of_pointers_to_withheld_solutions(root):
    said = (root / "said.txt").read_text(encoding="utf-8")
    assert re.findall(r"(\S+): the student's notebook carries all of (\S+),", said) == [
        ("13_last", "data/own.csv")
    ]
    line = toy.line_of(root, "Solution 1")
    assert f'01_odds.py:{line}: mentions "Solution 1", which is withheld.' in said
