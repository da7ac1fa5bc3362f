import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

from lib.course.assignments.build import build_assignments, handout
from lib.course.assignments.master import read_masters
from lib.errors import InputError
from lib.paths import COURSE_ROOT
from tests.course.assignments.editing import edit_master
from tests.course.grading.classroom import (
    A2,
    grade,
    masters,
    read_rows,
    solved,
    write_files,
)

NAMES = ["a1_likelihood", A2, "a3_irls", "a4_softmax", "a5_evaluation", "a6_debugging"]
GRADIENT = "return X.T @ (y - sigmoid(X @ beta))"


@pytest.mark.parametrize("name", sorted(masters()))
def test_a_handout_holds_nothing_private(name):
    master = masters()[name]
    files = handout(master)
    notebook = nbformat.reads(files[f"{name}.ipynb"].decode(), as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    public = "\n".join(cell.source for cell in notebook.cells) + files["checks.py"].decode()
    assert not re.search(r"(?m)def hidden_|def true_|One point each|^(from|import) lib\b", public)
    for part in master.parts:
        if part.role == "check":
            assert "### BEGIN HIDDEN TESTS" in part.private
        if part.role == "written":
            rubric = re.findall(r"(?m)^- (.*)", part.private)
            assert len(rubric) == part.points
            assert not any(point in public for point in rubric)
        if part.role == "answer":
            solution = re.search(r"(?s)BEGIN SOLUTION(.*)### END SOLUTION", part.private)[1]
            assert solution.strip() not in public


@pytest.mark.slow
def test_a_folder_runs_alone_without_lib(tmp_path, references):
    write_files(tmp_path, handout(masters()["a3_irls"]))
    code = [cell["source"] for cell in solved("a3_irls")["cells"] if cell["cell_type"] == "code"]
    start = "import sys, matplotlib; sys.modules['lib'] = None; matplotlib.use('agg')"
    (tmp_path / "all.py").write_text("\n".join([start, *code]), encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "all.py"], cwd=tmp_path, capture_output=True, encoding="utf-8", check=True
    )
    assert run.stdout.count("Passed.") == 7
    for table in ("default_balance", "default_student", "default_full"):
        for column in ("estimate", "std_error"):
            assert f"{references[table][column]['intercept']:.4f}" in run.stdout


@pytest.mark.slow
def test_the_build_repeats_and_keeps_edits(course):
    out = course / "build"
    build_assignments(course, out, [A2])
    first, notebook = (out / f"{A2}.zip").read_bytes(), out / A2 / f"{A2}.ipynb"
    with zipfile.ZipFile(out / f"{A2}.zip") as archive:
        zipped = {name: archive.read(name) for name in archive.namelist()}
    assert zipped == {f"{A2}/{path.name}": path.read_bytes() for path in (out / A2).iterdir()}
    assert {Path(name).name for name in zipped} == {
        *(f"{A2}.ipynb", "checks.py", "homes.csv", "iris.csv")
    }

    worked = json.dumps(solved()).encode()
    notebook.write_bytes(worked)
    with pytest.raises(InputError, match="someone has edited"):
        build_assignments(course, out, [A2])
    assert notebook.read_bytes() == worked
    assert (out / f"{A2}.zip").read_bytes() == first

    notebook.write_bytes(zipped[f"{A2}/{A2}.ipynb"])
    edit_master(course, "Assignment 2: Newton", "Assignment two: Newton")
    build_assignments(course, out, [A2])
    assert b"Assignment two" in notebook.read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (GRADIENT, f"{GRADIENT} + 1", "fails its own checks"),
        (f"### BEGIN SOLUTION\n    {GRADIENT}", f"{GRADIENT}\n    ### BEGIN SOLUTION", "blank"),
        ("### BEGIN HIDDEN TESTS", "### BEGIN HIDEN TESTS", "would reach the students"),
        ("Code the gradient (3 points)", "Code the gradient (5 points)", "promises 5"),
        ('"grade_id": "q4_hessian"', '"grade_id": "q2_gradient"', "Duplicate"),
    ],
)
def test_a_faulty_master_stops_the_build(course, old, new, message):
    edit_master(course, old, new)
    with pytest.raises(InputError, match=message):
        build_assignments(course, course / "build", [A2])
    assert not (course / "build").exists()


def test_a_misspelt_assignment_is_named():
    with pytest.raises(InputError, match="Did you mean 'a2_newton'"):
        read_masters(COURSE_ROOT, ["a2_newtn"])


@pytest.mark.slow
def test_grading_uses_the_masters_of_the_course_it_is_run_in(course, tmp_path, monkeypatch):
    source = write_files(tmp_path / "in", {"s01/work.ipynb": solved()})
    edit_master(course, "Code the gradient (3 points)", "Code the gradient (13 points)")
    edit_master(
        course,
        '"q2_gradient", "locked": true, "points": 3',
        '"q2_gradient", "locked": true, "points": 13',
    )
    for folder, score in ((tmp_path, "20"), (course / "notebooks", "30")):
        monkeypatch.chdir(folder)
        grade(source, tmp_path / "out")
        assert read_rows(tmp_path / "out")["s01"]["score"] == score


@pytest.mark.slow
def test_templates_of_format_1_are_still_marked(tmp_path):
    """These were completed on the first templates handed out. Never regenerate them."""
    grade(Path(__file__).parent / "format_1", tmp_path)
    rows = read_rows(tmp_path)
    scores = dict(zip(NAMES, ["19", "20", "20", "20", "21", "22"], strict=True))
    scores |= {"a7_analysis": "17", "a8_rare_events": "18", "a9_beyond_logistic": "20"}
    assert {row["assignment"]: (row["score"], row["status"]) for row in rows.values()} == {
        name: (score, "ok") for name, score in scores.items()
    }
