import csv

import pandas as pd
import pytest
from scipy.special import expit, softmax

from tests.analysis.places import CASES, DATA
from tests.tables.files import write, write_workbook

DEFAULT = (DATA / "default.csv", "--target", "default")
# P(y = 1) is 3/10 at x = 0 and 6/10 at x = 1.
SATURATED = (CASES / "saturated.csv", "--target", "y", "--weights", "w")


@pytest.fixture
def predict(fit, tmp_path):
    def run(new, *arguments):
        path = write(tmp_path, new, "new.csv") if isinstance(new, str) else new
        fit(*arguments, "--predict", path, "--out", tmp_path / "out.csv")
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return run


def probabilities(rows, label):
    cells = [row[f"probability[{label}]"] for row in rows]
    return [float(cell) if cell else None for cell in cells]


def test_every_row_gets_a_probability_or_its_reason(predict, references):
    rows = predict(
        "Income ;who;STUDENT;balance\n40.000;s01;yes ;1500,5\n;s02;No;10\n9;s03;Maybe;10\n"
        "9;s04;No;lots\n;;;\n20000;s05;No;2000\n",
        *DEFAULT,
    )
    b = references["default_full"]["estimate"]
    first = b["intercept"] + b["student[Yes]"] + 1500.5 * b["balance"] + 40000 * b["income"]
    last = b["intercept"] + 2000 * b["balance"] + 20000 * b["income"]
    assert probabilities(rows, "Yes") == pytest.approx([expit(first), *[None] * 4, expit(last)])
    assert [row["who"] for row in rows] == ["s01", "s02", "s03", "s04", "", "s05"]
    assert [row["predicted"] for row in rows] == ["No", "", "", "", "", "Yes"]
    assert [row["reason"] for row in rows[:4]] == [
        "",
        "missing value for 'Income'",
        "'Maybe' in 'STUDENT' is a category that the fit never saw",
        "'lots' in 'balance' is not a number",
    ]
    assert float(rows[0]["ci_low"]) < expit(first) < float(rows[0]["ci_high"])


def test_three_classes_get_a_column_each(predict, references):
    arguments = (DATA / "iris.csv", "--target", "species", "--features", "sepal_length")
    rows = predict("sepal_length\n6\n", *arguments)
    b = references["iris_softmax"]["estimate"]
    expected = softmax([0, *(b[k]["intercept"] + 6 * b[k]["sepal_length"] for k in b)])
    found = [probabilities(rows, label)[0] for label in ("setosa", *b)]
    assert found == pytest.approx(expected, rel=1e-4)
    assert rows[0]["predicted"] == "versicolor"


@pytest.mark.parametrize(
    ("new", "options", "expected"),
    [
        ('x\n0\n\n1\n""\n', [], [0.3, None, 0.6, None]),
        ("x,z\n0,a\n\n1,b\n,\n,\n", [], [0.3, 0.6]),
        ("x,z\nNA,a\n", [], [None]),
        ("x\n1.0\n0\n2\n", ["--categorical", "x"], [0.6, 0.3, None]),
    ],
)
def test_rows_keep_their_places(predict, new, options, expected):
    assert probabilities(predict(new, *SATURATED, *options), "1") == pytest.approx(expected)


def test_the_rows_to_predict_may_be_another_sheet(predict, tmp_path):
    old = [["x", "y", "w"], [0, 1, 3], [0, 0, 7], [1, 1, 6], [1, 0, 4]]
    book = write_workbook(tmp_path, {"old": old, "new": [["x"], [1]]})
    rows = predict(book, book, *SATURATED[1:], "--predict-sheet", "new")
    assert probabilities(rows, "1") == pytest.approx([0.6])


def test_a_doubtful_number_is_read_as_in_the_fitted_file(predict, tmp_path):
    old = write(tmp_path, "x;y;w\n0,5;1;3\n0,5;0;7\n1.500;1;6\n1.500;0;4\n")
    assert probabilities(predict("x\n1.500\n", old, *SATURATED[1:]), "1") == pytest.approx([0.6])


def test_fractions_are_not_taken_for_percentages(fit, tmp_path):
    old = write(tmp_path, "x,y,w\n10%,1,3\n10%,0,7\n60%,1,6\n60%,0,4\n")
    new = write(tmp_path, "x\n0.6\n", "new.csv")
    result = fit(old, *SATURATED[1:], "--predict", new, "--out", tmp_path / "out.csv", status=2)
    assert "line 2 has '0.6'" in result.stderr


def test_names_and_labels_stay_text_in_a_spreadsheet(predict, tmp_path):
    old = write(tmp_path, "=x,y,w\n0,@é,3\n0,=1+1,7\n1,@é,6\n1,=1+1,4\n")
    rows = predict("=x,reason\n-0.5,+SUM(A1)\n1,b\n", old, *SATURATED[1:])
    assert [row["'=x"] for row in rows] == ["-0.5", "1"]
    assert [row["predicted"] for row in rows] == ["'=1+1", "'@é"]
    assert rows[0]["reason (input)"] == "'+SUM(A1)"


def test_text_stays_text_where_a_spreadsheet_splits_at_semicolons(predict):
    rows = predict('x,note\n0,"late;=1+1"\n1,＝1+1\n0,late; left early\n', *SATURATED)
    assert [row["note"] for row in rows] == ["late;'=1+1", "'＝1+1", "late; left early"]


def test_nothing_is_overwritten_unasked(fit, tmp_path):
    new, out = write(tmp_path, "x\n1\n", "new.csv"), write(tmp_path, "mine", "out.csv")
    assert "--force" in fit(*SATURATED, "--predict", new, "--out", out, status=2).stderr
    fit(*SATURATED, "--predict", new, "--out", new, "--force", status=2)
    lacking = write(tmp_path, "z\n1\n")
    result = fit(*SATURATED, "--predict", lacking, "--out", out, "--force", status=2)
    assert "no column called 'x'" in result.stderr
    assert (new.read_text(), out.read_text()) == ("x\n1\n", "mine")
    fit(*SATURATED, "--predict", new, "--out", out, "--force")
    assert out.read_text().startswith("line,x,probability[1],ci_low,ci_high,predicted,reason\n")


def test_new_dates_follow_the_fitted_file_s_order_of_day_and_month(fit, tmp_path):
    data, new, out = (tmp_path / name for name in ("data.csv", "new.csv", "out.csv"))
    # One case in four is an event on 1 February, and three in four on 25 March.
    outcomes = {"01/02/2024": "0001", "25/03/2024": "0111"}
    data.write_text("day,y\n" + "".join(f"{d},{y}\n" for d, ys in outcomes.items() for y in ys))
    new.write_text("day\n01/02/2024\n")
    fit(data, "--target", "y", "--predict", new, "--out", out)
    assert pd.read_csv(out)["probability[1]"].tolist() == pytest.approx([0.25])


def test_the_predictions_cannot_take_the_place_of_the_report(fit, tmp_path):
    data, both = tmp_path / "data.csv", tmp_path / "results"
    data.write_text("x,y\n1,0\n5,1\n3,1\n4,0\n")
    result = fit(
        data, "--target", "y", "--predict", data, "--out", both, "--report", both, status=2
    )
    assert "cannot be both" in result.stderr
    assert not both.exists()
