"""A lecturer's small course, as if it had run. Whatever it withholds starts with "secret"."""

import contextlib
import io
import shutil

import jupytext
import nbformat
from nbformat import v4
from PIL import Image

from lib.paths import COURSE_ROOT
from tests.course.slides.small_deck import code, figure, printed, text

TITLE = 'Odds <script>alert(1)</script> *and* $x$ {0} -- "ends"'
CODE = "{{ 7*7 }} <b>301</b>"
AUTHOR = r"O'Neill & <i>Co</i> \(a\) $5 %s"
SETTINGS = f"""\
format_version: 1
title: '{TITLE}'
code: '{CODE}'
author: {AUTHOR}
logo: logo.png
speaker_notes: false
lessons:
  - name: 13_last
  - name: 01_odds
    omit: [Secret detour, Secret extra, Exercise 2]
    solutions: false
"""
OWN_MATERIAL = r"""## Money

A bet of $100 loses $900, as lessons 2 and 13 show. ![A $5 bet](<pictures/my bet.png>)
\begin{align}
a &= b \\
- c &= d
\end{align}
So $p$ falls. <img width="40" src='pictures/my%20bet.png' alt="Again">"""
TURN = """def odds(p):
    ### BEGIN SOLUTION
    secret_ratio = p / (1 - p)
    return secret_ratio
    ### END SOLUTION"""
DETOUR = """bonus = 987654  # secret comment
secret_data = open("../data/secret_marks.csv").read()
print("secret words")"""
BONUS = "### BEGIN SOLUTION\n{}\n### END SOLUTION"
SECRET_FIGURE = figure("secret figure", (31, 17))
LESSONS = {
    "01_odds": [
        text("# 1. Odds\n\nWhat is a fair bet? Lesson 13 says.", "slide"),
        code("from lib.course import checks", []),
        code("stake = 4", []),
        text("Running text, which the speaker also sees.", "notes"),
        text("A secret joke.", "notes", "slide-only"),
        text("## Secret detour\n\nA secret. ![secret](pictures/secret.png)", "slide"),
        code(DETOUR, [printed("secret words"), SECRET_FIGURE], "-", "show-code"),
        text(OWN_MATERIAL, "slide"),
        text("### Your turn: odds", "slide"),
        code(TURN, [], "-", "your-turn"),
        code("checks.expect(odds, [0.8], 4)", [], None, "check"),
        code("won = stake * odds(0.5)", []),
        code("print('won', won)", [printed("won 4.0")], "-"),
        code("print('stake', stake)", [printed("stake 4"), figure("A curve", (40, 20))], "-"),
        code("print('bonus', bonus > 0)", [printed("bonus True")], "-"),
        text("### Your turn: the bonus", "slide"),
        code(BONUS.format("twice = 2 * bonus"), [], "-", "your-turn"),
        code("checks.expect(abs, [twice], 0)", [], None, "check"),
        text('### Your turn: more bonus\n\nFirst run "Solution 1".', "slide"),
        code(BONUS.format("unit = 1"), [], "-", "your-turn"),
        code("checks.expect(abs, [unit * bonus], 0)", [], None, "check"),
        text("## Going further\n\n- Secret extra\n- More", "slide"),
        text("### Secret extra", "slide", "subsection"),
        text("### A secret caption", "slide"),
        text("### More", "slide", "subsection"),
        text("## Exercises\n\n### Exercise 1: bet\n\nTry it.", "skip"),
        code("secret_answer = 1", [printed("secret output")], "skip", "solution"),
        text("### Why\n\nThe secret reason.", "skip", "solution"),
        text("### Exercise 2: secret\n\nA secret task.\n\n## Reading\n\nA book.", "skip"),
    ],
    "02_secret": [text("# 2. Secret lesson", "slide")],
    "13_last": [
        text("# 13. Last\n\nAs in lesson 1?", "slide"),
        code('open("../data/own.csv"), open("../data/public.csv")', []),
        text("## Exercises\n\n### Exercise 1", "skip"),
        text("An open solution.", "skip", "solution"),
    ],
}
_MASTER = """# %% [markdown]
# # Assignment {0}: {1}
#
# This follows lesson {0}.

# %% nbgrader={{"grade": true, "grade_id": "a", "points": 1, "schema_version": 3, \
"locked": true, "solution": false}}
assert True
"""


def write_lessons(root, lessons):
    for folder in ("notebooks", "results/notebooks"):
        (root / folder).mkdir(parents=True, exist_ok=True)
    (root / "dvc.yaml").touch()
    for name, cells in lessons.items():
        notebook = v4.new_notebook(cells=cells)
        nbformat.write(notebook, root / "results" / "notebooks" / f"{name}.ipynb")
        source = jupytext.writes(notebook, "py:percent")
        (root / "notebooks" / f"{name}.py").write_text(source, encoding="utf-8")
    return root


def write_toy(root):
    write_lessons(root, LESSONS)
    shutil.copytree(COURSE_ROOT / "lib", root / "lib", ignore=shutil.ignore_patterns("_course"))
    files = {
        "course.yaml": SETTINGS,
        "params.yaml": "format_version: 1",
        "data/secret_marks.csv": "secret",
        "data/own.csv": "name",
        "data/public.csv": "x",
        "data/README.md": "# Data\n\n## public.csv\n",
        "docs/glossary.md": "# Glossary\n\n[lesson 1](../notebooks/01_odds.ipynb), and\n"
        "[lesson 2](../notebooks/02_secret.ipynb)",
        "notebooks/assignments/checks.py": "",
        "notebooks/assignments/a_open.py": _MASTER.format(13, "Open"),
        "notebooks/assignments/a_secret.py": _MASTER.format(2, "Secret"),
        "notebooks/pictures/secret.png": "",
    }
    for name, content in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(content, encoding="utf-8")
    for name, colour in [
        ("logo.png", "maroon"),
        ("notebooks/pictures/my bet.png", "navy"),
        ("notebooks/pictures/secret.png", "gold"),
    ]:
        Image.new("RGB", (60, 30), colour).save(root / name)
    return root


def line_of(root, words, name="01_odds"):
    lines = (root / "notebooks" / f"{name}.py").read_text(encoding="utf-8").split("\n")
    return next(number for number, line in enumerate(lines, start=1) if words in line)


def output_of(sources):
    """What plain Python prints for these cells."""
    variables = {}
    with contextlib.redirect_stdout(io.StringIO()) as output:
        for source in sources:
            exec(source, variables)
    return output.getvalue()
