"""The teaching guide's advice on leaving sections out works on the real lessons."""

import copy
import json
import re

import pytest

from lib.course.cells import read_lesson, solved, stub, tags
from lib.course.edition.lessons import published_lessons
from lib.course.edition.sections import sections_of
from lib.course.edition.settings import LessonSettings, read_settings
from lib.course.edition.withholding import withhold
from lib.course.layout import lesson_names
from lib.paths import COURSE_ROOT

GUIDE = (COURSE_ROOT / "docs/teaching.md").read_text(encoding="utf-8")
LESSONS = [name for name in lesson_names(COURSE_ROOT) if f"### {int(name[:2])}. " in GUIDE]


def cells_of(name):
    return read_lesson(COURSE_ROOT / "notebooks" / f"{name}.ipynb").cells


def dependents(remarks):
    """The sections that the remarks name as using omitted code."""
    lists = re.findall(r"is used in (.*)", "\n".join(remarks))
    return {heading for listed in lists for heading in re.findall(r'"(.+?)"[,.] ', listed)}


@pytest.mark.parametrize("name", LESSONS)
def test_the_core_still_runs_without_the_sections_named_for_a_short_slot(tmp_path, name):
    table = GUIDE.partition("## A 50-minute slot")[2]
    omit = json.loads("[" + re.search(rf'^\| {int(name[:2])} \| (".*") \|', table, re.M)[1] + "]")
    settings = {"format_version": 1, "lessons": [{"name": name, "omit": omit}]}
    (tmp_path / "notebooks").symlink_to(COURSE_ROOT / "notebooks")
    (tmp_path / "course.yaml").write_text(json.dumps(settings), "utf-8")

    lesson = published_lessons(tmp_path, read_settings(tmp_path), tmp_path / "notebooks")[name]
    core = {section.heading for section in sections_of(cells_of(name)) if section.level == 2}
    left = re.findall(r"^## (.*)", "\n".join(cell.source for cell in lesson.notebook.cells), re.M)
    assert {*left} == core - {*omit}
    assert not dependents(lesson.remarks) & core


@pytest.mark.parametrize("name", LESSONS)
def test_going_further_can_be_left_out_whole_or_section_by_section(name):
    cells = cells_of(name)
    sections = [s for s in sections_of(cells) if not s.within]
    further = next(s for s in sections if s.heading == "Going further")
    continued = {"Fitting a Gaussian", "Raw features, and the luck of one test set"}
    for section in (s for s in sections if s.start >= further.start and s.heading != "Exercises"):
        fresh = copy.deepcopy(cells)
        _, remarks = withhold(fresh, [section], LessonSettings(), name, runnable=True)
        assert bool(remarks) == (section.heading in continued), remarks


@pytest.mark.parametrize("name", LESSONS)
def test_no_section_is_prepared_above_its_heading_where_omit_would_leave_that_code(name):
    cells = cells_of(name)
    for section in [s for s in sections_of(cells) if not s.within][1:]:
        above = cells[section.start[0] - 1]
        prepares = "plumbing" in tags(above) and not above.outputs and "lesson." not in above.source
        assert not prepares or section.heading == "Writing the report", section.heading


@pytest.mark.parametrize("name", LESSONS)
def test_the_lines_of_a_task_s_solution_are_not_all_printed_again(name):
    cells = cells_of(name)
    published = "\n".join(stub(cell.source) for cell in cells if "solution" not in tags(cell))
    for task in (cell.source for cell in cells if "your-turn" in tags(cell)):
        lines = set(solved(task).splitlines()) - set(stub(task).splitlines())
        # One line is often the formula itself, which the text must give.
        assert len(lines) == 1 or not all(line.strip() in published for line in lines), task
