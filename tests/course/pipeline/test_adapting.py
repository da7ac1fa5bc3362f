"""A lecturer adds, renames and deletes lessons, pastes a picture, and takes a new release."""

import base64
import json
import os
import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest

from lib.course.new import write_lesson
from lib.course.pipeline.pairs import drift
from lib.course.pipeline.pasted import save_pasted_pictures
from lib.errors import InputError
from lib.paths import COURSE_ROOT

pytestmark = pytest.mark.slow


def test_a_new_lesson_builds_as_it_stands(course):
    assert "Wrote notebooks/03_coin_tosses.py" in course.run("lib", "new", "Coin tosses")
    said = course.run("lib", "accept")
    assert "accepted notebooks/03_coin_tosses.ipynb" in said
    assert "not hold" not in said and "updated the numbers" not in said
    assert "results/figures/03_coin_tosses/share.png" in course.read("dvc.yaml")
    course.run("ruff", "format", "--check", "--no-cache", "notebooks")
    course.run("lib", "slides", "--no-reproduce", "03_coin_tosses")
    assert "3. Coin tosses" in course.read("build/slides/03_coin_tosses.html")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("01_fit", "exists already"),
        ("2_other", "02_draw has that number"),
        ("draw", "02_draw has that topic"),
        ("../up", "cannot name a lesson"),
        ("", "cannot name a lesson"),
    ],
)
def test_a_new_lesson_replaces_nothing(unbuilt, name, message):
    before = unbuilt.files("notebooks")
    with pytest.raises(InputError, match=message):
        write_lesson(unbuilt.root, name)
    assert unbuilt.files("notebooks") == before


def test_a_renamed_or_deleted_lesson_keeps_its_results_until_a_run_succeeds(course):
    before, notebooks = course.files(), course.root / "notebooks"
    (notebooks / "01_fit.py").unlink()
    (notebooks / "02_draw.py").rename(notebooks / "05_sample.py")
    said = course.reproduce(status=2)
    assert 'write Lesson("05_sample")' in said and "rename the section 'draw' as 'sample'" in said
    assert course.files() == before

    course.edit("notebooks/05_sample.py", '"02_draw"', '"05_sample"')
    course.edit("params.yaml", "draw:", "sample:")
    course.add_cell("05_sample", "1 / 0")
    assert "It wrote no results." in course.reproduce(status=1)
    assert course.files() == before

    course.edit("notebooks/05_sample.py", "1 / 0", "1 / 2")
    said = course.reproduce()
    assert "Removed the results of 01_fit" in said and "the section 'fit' of params.yaml" in said
    assert "01_fit" not in course.read("dvc.yaml")
    assert (notebooks / "01_fit.ipynb").is_file()
    assert set(course.files()) == {
        "results/tables/05_sample/draws.csv",
        "results/metrics/05_sample.json",
        "results/notebooks/05_sample.ipynb",
    }


def paste(course, pictures, paired):
    """As Jupyter saves them: a cell for each, and with pairing on, its text in the .py too."""
    path = course.root / "notebooks/02_draw.ipynb"
    notebook = nbformat.read(path, as_version=4)
    for label, content in pictures.items():
        text = f"![{label}](attachment:image.png)"
        bundle = {"image.png": {"image/png": base64.b64encode(content).decode()}}
        notebook.cells.append(nbformat.v4.new_markdown_cell(text, attachments=bundle))
        if paired:
            source = "notebooks/02_draw.py"
            course.write(source, f"{course.read(source)}\n# %% [markdown]\n# {text}\n")
    nbformat.write(notebook, path)


def linked_pictures(course):
    links = re.findall(r"!\[(\w+)\]\((.*?)\)", course.read("notebooks/02_draw.py"))
    return {label: (course.root / "notebooks" / path).read_bytes() for label, path in links}


def test_pictures_pasted_under_one_name_become_files_of_their_own(course):
    pictures = {"first": b"\x89PNG one", "second": b"\x89PNG two"}
    paste(course, pictures, paired=True)
    assert "delete" not in drift(course.root, "02_draw").message
    assert len(save_pasted_pictures(course.root, "02_draw")) == 2
    assert linked_pictures(course) == pictures
    assert drift(course.root, "02_draw") is None


def test_accept_keeps_a_picture_that_was_pasted_with_pairing_off(course):
    pictures = {"only": (course.root / "results/figures/01_fit/path.png").read_bytes()}
    paste(course, pictures, paired=False)
    assert "saved a pasted picture" in course.run("lib", "accept", "--from-ipynb")
    assert linked_pictures(course) == pictures


def test_the_documented_update_settles_conflicts_in_what_the_pipeline_writes(course, tmp_path):
    guide = (COURSE_ROOT / "docs/publishing.md").read_text(encoding="utf-8")
    record, merge, finish = re.findall(r"```sh\n(.*?)```", guide, re.S)
    remove = re.search(r"`(rm .*?)`", guide)[1].replace("NN_topic", "01_fit")
    identity = {f"GIT_{who}_NAME": "test" for who in ("AUTHOR", "COMMITTER")}
    environment = os.environ | identity | {"EMAIL": "test@example.invalid", "PY": sys.executable}

    def shell(where, commands, check=True):
        script = commands.replace("make accept", '"$PY" -m lib accept')
        command = ["bash", "-ec" if check else "-c", script]
        done = subprocess.run(
            command, cwd=where.root, env=environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    shell(course, "git init -q -b main; git add -A; git commit -qm release")
    mine = course.copy(tmp_path / "mine")
    course.edit("notebooks/02_draw.py", "size=3", "size=4")
    course.add_cell("01_fit", "lesson.metrics(added=1)")
    shell(course, record)
    shell(mine, remove)
    mine.edit("params.yaml", "seed: 1", "seed: 7")
    shell(mine, f"git remote add upstream '{course.root}'\n{record}")

    said = shell(mine, merge, check=False)
    assert "conflict in dvc.lock" in said and "conflict in results/metrics/02_draw.json" in said
    assert shell(mine, "git diff --name-only --diff-filter=U") == "notebooks/01_fit.py\n"
    shell(mine, remove)
    shell(mine, f"{finish}git merge-base --is-ancestor upstream/main HEAD")
    assert "01_fit" not in shell(mine, "git ls-files")
    expected = np.random.default_rng(7).normal(size=4).mean()
    assert json.loads(mine.read("results/metrics/02_draw.json"))["mean"] == pytest.approx(expected)
