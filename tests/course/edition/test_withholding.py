import copy

import pytest

from lib.course.edition.sections import omitted_sections, unlisted
from lib.course.edition.settings import LessonSettings
from lib.course.edition.withholding import withhold
from lib.errors import InputError
from tests.course.edition.toy import TURN, output_of
from tests.course.slides.small_deck import code, text


def without_middle(before, middle, *after, settings=None):
    cells = [code(before, []), text("## Middle"), middle, text("## End"), *after]
    cells = copy.deepcopy(cells)
    omitted = omitted_sections(cells, {"middle": 1}, "01_a")
    return withhold(cells, omitted, settings or LessonSettings(), "01_a", runnable=True)


@pytest.mark.parametrize(
    ("before", "middle", "after"),
    [
        ("a = 1", "a = a + 1", "print(a)"),
        ("", "a = 1", "a = 2\nprint(a, [a for a in 'bc'])"),
        ("", "i = 5", "for i in range(2):\n    print(i)"),
        ("a = [1]", "print(a, len(a))", "print(a)"),
        ("", "import math as m\nb = 2\ndef f(x):\n    return m.e * b", "print(f(1))"),
        ("def f():\n    return b", "b = 2", "print(f())"),
        ("a = [1]", "a.append(2)", "print(a)"),
        ("a = [1]", "a[0] = 3", "print(a)"),
        ("a = 0", "for i in (1, 2):\n    a += i", "print(a)"),
        ("", "a = 1", "if False:\n    a = 2\nprint(a)"),
        ("a = []\ndef add():\n    a.append(1)", "add()", "print(a)"),
        (
            "import numpy as np\nr = np.random.default_rng(0)",
            "print(r.random())",
            "print(r.random())",
        ),
        ("import numpy as np", "np.random.seed(1)\nnp.random.rand()", "print(np.random.rand())"),
        ("import numpy as np\na = np.eye(2)", "np.fill_diagonal(a, 3)", "print(a)"),
    ],
)
def test_a_cell_is_marked_exactly_if_it_would_fail_or_print_something_else(before, middle, after):
    whole = output_of([before, middle, "print(end='|')", after]).partition("|")[2]
    try:
        is_changed = output_of([before, after]) != whole
    except NameError:
        is_changed = True
    cells, remarks = without_middle(before, code(middle, []), code(after, []))
    assert [cell.source for cell in cells] == [before, "## End", after]
    assert ("needs_omitted" in cells[-1].metadata) == bool(remarks) == is_changed


def test_all_that_a_marked_cell_defines_is_lacking_too():
    later = [code(source, []) for source in ("b = a\nc = 2", "print(c)", "c = 3", "print(c)")]
    cells, remarks = without_middle("", code("a = 1", []), *later)
    assert ["needs_omitted" in cell.metadata for cell in cells[2:]] == [True, True, False, False]
    assert remarks == [
        '01_a: code from the omitted section "Middle" is used in "End". '
        "Students can read those cells, but cannot run them."
    ]


@pytest.mark.parametrize("with_solutions", [True, False])
def test_an_exercise_needs_what_its_solution_needs(with_solutions):
    later = []
    for answer in ("print(a)", "print(2)"):
        later += [
            text("Try."),
            code("b = ...", [], None, "starter"),
            code(answer, [], None, "solution"),
        ]
    settings = LessonSettings({}, with_solutions, True)
    cells, _ = without_middle("", code("a = 1", []), *later, settings=settings)
    assert ["needs_omitted" in c.metadata for c in cells if c.source == "b = ..."] == [True, False]


def test_a_cell_outside_every_section_is_reported_too():
    _, remarks = without_middle("", code("a = 1", []), text("# Part two"), code("print(a)", []))
    assert "is used in a later cell." in remarks[0]


def test_a_cell_that_only_saves_numbers_is_not_missed():
    cells, remarks = without_middle("", code("a = 1", []), code("lesson.metrics(a=a)", []))
    assert "needs_omitted" in cells[-1].metadata and not remarks


def test_tasks_are_numbered_without_the_omitted_ones():
    first, second = (code(TURN.replace("odds", name), [], "-", "your-turn") for name in "fg")
    later = [second, code("g(0.5)", []), code("f(0.5)", [])]
    cells, _ = without_middle("", first, *later, settings=LessonSettings({}, False, False))
    assert cells[-2].metadata.needs_turns == [1] and "needs_omitted" in cells[-1].metadata
    assert "secret" not in "".join(cell.source for cell in cells)


@pytest.mark.parametrize(
    ("heading", "left"),
    [("A b", "- **X:** C · D\n- E"), ("D", "- **X:** A b · C\n- E"), ("b", None)],
)
def test_an_omitted_section_leaves_the_list_of_sections(heading, left):
    whole = "- **X:** A b · C · D\n- E"
    assert unlisted(whole, heading) == (left or whole)


@pytest.mark.parametrize("cell", [code(TURN, []), text("So.", None, "Solutions")])
def test_a_solution_that_lacks_its_tag_is_refused_rather_than_published(cell):
    with pytest.raises(InputError, match="01_a withholds its solutions, but would publish"):
        withhold([cell], [], LessonSettings({}, False, True), "01_a", runnable=True)


def test_an_omitted_exercise_takes_its_solution_along_whatever_headings_that_has():
    cells = [text("## Exercises"), text("### Exercise 1: a"), text("### Why", None, "solution")]
    cells.append(text("### Exercise 10: b"))
    omitted = omitted_sections(cells, {"Exercise 1": 1}, "01_a")
    left, _ = withhold(cells, omitted, LessonSettings(), "01_a", runnable=True)
    assert [cell.source for cell in left] == ["## Exercises", "### Exercise 10: b"]
