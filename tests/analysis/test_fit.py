import json
import math
import os
import subprocess
import sys

import pandas as pd
import pytest

from lib.analysis import progress
from tests.analysis.places import CASES, DATA, ROOT
from tests.tables.files import CLEAN, write

EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
DEFAULT = (DATA / "default.csv", "--target", "default")


def assert_terms(terms, expected):
    terms = {term["term"]: term for term in terms if term["estimate"] is not None}
    assert terms.keys() == expected["estimate"].keys()
    for name, error in expected["std_error"].items():
        assert terms[name]["estimate"] == pytest.approx(
            expected["estimate"][name], abs=1e-4 * error
        )
        assert terms[name]["std_error"] == pytest.approx(error, rel=1e-4)


def words(result):
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("name", EXPECTED)
def test_hard_cases_agree_with_r(fit, fit_json, name):
    path, expected = CASES / f"{name}.csv", EXPECTED[name]
    arguments = [path, "--target", "y", *["--weights", "w"] * ("w" in pd.read_csv(path))]
    result = fit_json(*arguments)
    for key in ("status", "aliased", "separated"):
        assert result[key] == expected[key]
    for term in result["terms"]:
        invalid = term["term"] in expected["aliased"] + expected["separated"]
        assert [term[k] is None for k in ("estimate", "std_error", "p_value")] == [invalid] * 3
    if "estimate" in expected:
        assert_terms(result["terms"], expected)
        assert result["log_likelihood"] == pytest.approx(expected["log_likelihood"], abs=1e-6)
    text = fit(*arguments).stdout
    assert ("Separation:" in text) == bool(expected["separated"])
    assert ("Aliasing:" in text) == bool(expected["aliased"])


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("default_full", []),
        ("default_balance", ["--features", "balance"]),
        ("default_student", ["--exclude", "balance", "--exclude", "INCOME"]),
    ],
)
def test_default_agrees_with_r(fit_json, references, name, options):
    result = fit_json(*DEFAULT, *options)
    assert_terms(result["terms"], references[name])
    assert result["aic"] == pytest.approx(references[name]["aic"])
    assert (result["n"], result["dropped_rows"], result["classes"]) == (10000, 0, ["No", "Yes"])
    assert {term["class"] for term in result["terms"]} == {"Yes"}
    keys = "status n dropped_rows classes log_likelihood aic aliased separated terms"
    assert list(result) == keys.split()


def test_positive_changes_the_signs(fit_json, references):
    result = fit_json(*DEFAULT, "--positive", "no")
    expected = references["default_full"]
    assert result["classes"] == ["Yes", "No"]
    turned = {name: -value for name, value in expected["estimate"].items()}
    assert_terms(result["terms"], expected | {"estimate": turned})


def test_three_classes_agree_with_r(fit_json, references):
    result = fit_json(DATA / "iris.csv", "--target", "species", "--features", "sepal_length")
    expected = references["iris_softmax"]
    assert result["classes"] == ["setosa", "versicolor", "virginica"]
    for label in result["classes"][1:]:
        terms = [term for term in result["terms"] if term["class"] == label]
        assert_terms(terms, {key: expected[key][label] for key in ("estimate", "std_error")})


def test_homes_and_grouped_counts_agree_with_r(fit_json, references, tmp_path):
    homes = pd.read_csv(DATA / "homes.csv")
    homes["price"] = homes["price"].map("${:,}".format)
    homes.assign(large=homes.pop("bathrooms") > 2).to_csv(tmp_path / "homes.csv")
    assert_terms(
        fit_json(tmp_path / "homes.csv", "--target", "large")["terms"], references["homes"]
    )

    groups = pd.read_csv(DATA / "chd_groups.csv").eval("well = people - with_disease")
    groups.melt("age", ["well", "with_disease"]).to_excel(tmp_path / "chd.xlsx", index=False)
    result = fit_json(tmp_path / "chd.xlsx", "--target", "variable", "--weights", "value")
    assert_terms(result["terms"], references["chd_groups"])


def test_firth_agrees_with_r(fit_json, references, tmp_path):
    iris = pd.read_csv(DATA / "iris.csv").query("species != 'versicolor'")
    iris[["petal_length", "species"]].to_csv(tmp_path / "iris.csv", index=False)
    result = fit_json(tmp_path / "iris.csv", "--target", "species", "--firth")
    estimates = {term["term"]: term["estimate"] for term in result["terms"]}
    assert estimates == pytest.approx(references["iris_separated_firth"]["estimate"])


def test_a_penalty_mends_separation_and_gives_no_standard_errors(fit_json):
    wisconsin = (DATA / "wisconsin.csv", "--target", "diagnosis")
    assert fit_json(*wisconsin)["status"] == "separated"
    for flag, has_zeros in (("--l1", True), ("--l2", False)):
        result = fit_json(*wisconsin, flag, "2")
        assert result["status"] == "converged"
        assert {(t["std_error"], t["p_value"]) for t in result["terms"]} == {(None, None)}
        assert any(term["estimate"] == 0 for term in result["terms"]) == has_zeros


def test_the_text_gives_the_event_and_the_odds_ratios(fit, references):
    text = words(fit(*DEFAULT))
    b, error = (
        references["default_full"][key]["student[Yes]"] for key in ("estimate", "std_error")
    )
    ratio, low, high = (math.exp(b + z * error) for z in (0, -1.959964, 1.959964))
    assert "The event is 'default' = 'Yes' (333), against 'No' (9,667)." in text
    assert f"student[Yes] {b:.5f} {error:.4f} 0.0062 {ratio:.3f} {low:.3f} to {high:.3f}" in text
    assert "1.000003 0.999987 to 1.000019" in text  # income, which three digits would hide


def test_the_text_explains_what_was_dropped_and_what_to_try(fit, tmp_path):
    path = write(tmp_path, "id,x,y\n1,1,a\n2,,a\n3,2,a\n4,NA,b\n5,7,b\n6,9,b\n7,3,\n")
    text = words(fit(path, "--target", "y"))
    assert "Used 4 rows of data.csv; dropped 3:" in text
    assert "2 rows with no value for 'x' (lines 3 and 5)" in text
    assert "1 row with no value for 'y' (line 8)" in text
    assert "Left out 'id'" in text
    assert "every row with 'x' above 2 is in class 'b'" in text
    assert "Try --firth" in text
    three = words(fit(DATA / "iris.csv", "--target", "species"))
    assert "Try --l2 1" in three
    assert "--firth" not in three


def test_notes_and_progress_stay_out_of_the_json(fit, tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "_SLOW_TEXT", 0)
    result = fit(write(tmp_path, "A title\n" + CLEAN), "--target", "paid", "--json")
    assert json.loads(result.stdout)["n"] == 6
    assert "Skipped 1 line" in result.stderr
    assert "Fitting" in result.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--target", "specis"], "Did you mean 'species'?"),
        (["--firth"], "--firth is for two classes"),
        (["--firth", "--l2", "1"], "without --l1 and --l2"),
        (["--l1", "-1"], "--l1 must be"),
        (["--l2", "nan"], "--l2 must be"),
        (["--predict", "new.csv"], "--predict NEW --out FILE"),
        (["--encoding", "klingon"], "no encoding is called"),
        (["--report", DATA / "davis.csv"], "is a file"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(fit, options, message):
    result = fit(DATA / "iris.csv", "--target", "species", "--json", *options, status=2)
    assert result.stdout == ""
    assert message in result.stderr
    assert result.stderr.count("\n") == 1


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    env = os.environ | environment
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=True)


def test_help_imports_nothing_heavy():
    imported = python("-X", "importtime", "-m", "lib", "fit", "--help").stderr.split()
    assert "click" in imported
    assert not {"numpy", "pandas", "pyarrow"} & set(imported)


def test_a_console_that_lacks_a_letter_is_no_crash(tmp_path):
    path = write(tmp_path, CLEAN.replace("balance", "余额").replace("é", "e").replace("Î", "I"))
    printed = python("-m", "lib", "fit", path, "--target", "paid", PYTHONIOENCODING="cp1252:strict")
    assert r"\u4f59\u989d" in printed.stdout
