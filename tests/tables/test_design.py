import numpy as np
import pytest

from lib.errors import InputError
from lib.tables import limits, read_design
from tests.tables.files import CLEAN, columns_file, write

N = 60
Y = [i % 2 for i in range(N)]
Z = [round(float(np.sin(i)), 4) for i in range(N)]


def design_with(tmp_path, name, values, **options):
    n = len(values)
    return read_design(columns_file(tmp_path, **{name: values}, z=Z[:n], y=Y[:n]), "y", **options)


def test_text_becomes_dummies_against_its_first_level(tmp_path):
    design = read_design(write(tmp_path, CLEAN), " PAID")
    assert list(design.X) == ["balance", "région[Nord]", "région[Île]"]
    assert design.X.iloc[:3].to_numpy().tolist() == [[1200.5, 0, 1], [-30.25, 1, 0], [2.5e6, 0, 0]]
    assert design.classes == ["No", "Yes"]
    assert design.y.tolist() == [0, 1, 0, 1, 1, 0]


def test_numeric_levels_sort_as_numbers_and_have_one_spelling(tmp_path):
    design = design_with(tmp_path, "dose", [10, 2, "2.0", 1, "3+", 10], categorical=["dose"])
    assert list(design.X) == ["dose[2]", "dose[10]", "dose[3+]", "z"]


@pytest.mark.parametrize(
    ("labels", "positive", "classes", "y"),
    [
        ([10, 2, "2.0", 10], None, ["2", "10"], [1, 0, 0, 1]),
        ([1, 0, 0, 1], "0.0", ["1", "0"], [0, 1, 1, 0]),
        (["Yes", "no", "no", "Yes"], None, ["no", "Yes"], [1, 0, 0, 1]),
        (["ill", "well", "well", "ill"], "ILL", ["well", "ill"], [1, 0, 0, 1]),
        (["a", "b", "c", "b"], "b", ["not b", "b"], [0, 1, 0, 1]),
    ],
)
def test_the_event_comes_last(tmp_path, labels, positive, classes, y):
    design = read_design(columns_file(tmp_path, z=Z[:4], y=labels), "y", positive=positive)
    assert (design.classes, design.y.tolist()) == (classes, y)


def test_dropped_rows_have_reasons_and_take_their_levels_with_them(tmp_path):
    path = columns_file(
        tmp_path,
        x=[1, "", 3, 4, 5, 6, 7],
        g="aaabcbc",
        unused=["?", 1, 2, "oops", 4, 5, 6],
        y=["NA", 0, 1, 0, 1, 1, 0],
        w=[1, 1, 0, 2, 1, 1, 3],
    )
    design = read_design(path, "y", weights="w", exclude=["unused"])
    assert design.dropped.to_dict() == {
        2: "no value for 'y'",
        3: "no value for 'x'",
        4: "a weight of zero",
    }
    assert list(design.X) == ["x", "g[c]"]
    assert design.weights.to_dict() == {5: 2, 6: 1, 7: 1, 8: 3}


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("id", [1, 2, 3, 4, 5]),
        ("", range(5)),
        ("Unnamed: 0", [0, 3, 4, 9, 11]),
        ("#", range(1, 6)),
        ("PassengerId", [892, 17, 403, 55, 60]),
        ("patient_id", [1000 + i // 2 for i in range(N)]),
        ("Account number", [50123, 40017, 99403, 12355]),
        ("laufend", range(1, N + 1)),
        ("who", [f"s{i:02}" for i in range(N)]),
        ("Cabin", [f"C{min(i, 30)}" for i in range(N)]),
        ("Comments", [f"I sat in seat {i}" if i < 22 else "no" for i in range(N)]),
    ],
)
def test_an_identifier_is_left_out_with_a_note_unless_it_is_asked_for(tmp_path, name, values):
    design = design_with(tmp_path, name, values)
    assert list(design.X) == ["z"]
    assert design.notes[-1].startswith(f"Left out {name or 'column 1'!r}")
    asked = design_with(tmp_path, name, values, features=[f"{name or 'column 1'},z"])
    assert asked.X.shape[1] > 1


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("x", range(1, 8)),
        ("x", range(1, N + 1)),
        ("hours", range(1, N + 1)),
        ("pressure", range(1, 11)),
        ("year", range(1960, 1960 + N)),
        ("t", range(1_700_000_000, 1_700_000_000 + N)),
        ("price", [132500 + 977 * i for i in range(N)]),
        ("paid", [5, 9, 12, 40]),
        ("n", [10, 15, 12, 40]),
        ("student", [0, 1, 1, 0]),
        ("mass index", [22, 21, 24, 23]),
        ("seen", [f"2024-01-01 00:{i:02}:00" for i in range(N)]),
    ],
)
def test_a_real_predictor_is_never_taken_for_an_identifier(tmp_path, name, values):
    assert list(design_with(tmp_path, name, values).X) == [name, "z"]


def test_a_count_that_is_the_only_predictor_is_kept(tmp_path):
    design = read_design(columns_file(tmp_path, pressure=range(1, N + 1), y=Y), "y")
    assert list(design.X) == ["pressure"]


def test_ticket_numbers_with_letters_are_left_out_but_a_stray_word_is_refused(tmp_path):
    tickets = [f"PC {1700 + i}" if i % 3 == 0 else 3400 + i // 2 for i in range(N)]
    assert list(design_with(tmp_path, "Ticket", tickets).X) == ["z"]
    with pytest.raises(InputError, match="line 2 has 'free'"):
        design_with(tmp_path, "Ticket", ["free", *(10 + i % 7 for i in range(N - 1))])


def test_many_small_groups_are_not_taken_for_free_text(tmp_path):
    assert design_with(tmp_path, "pair", [f"p{i // 2}" for i in range(N)]).X.shape == (N, 30)


@pytest.mark.parametrize(
    ("name", "values", "note"),
    [
        ("age", [-999, *range(30, 50)], "-999 on line 2"),
        ("rating", [1, 2, 3, 4, 5] * 3 + [99], "99 on line 17"),
        ("children", [1, "None", 2, 3], "If it means zero"),
        ("region", ["EU", "NA", "APAC", "EU"], "North America"),
        ("patient", [1, 1, 2, 2, 3, 3], "If its numbers are codes"),
        ("married", ["x", "", "x", ""], 'If an empty cell means "no"'),
        ("age", [99, *range(30, 90, 3)], None),
        ("sex", ["M", "NA", "F", "M"], None),
    ],
)
def test_a_doubtful_reading_gets_a_note(tmp_path, name, values, note):
    notes = design_with(tmp_path, name, values).notes
    assert [note in said for said in notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("labels", "note"),
    [
        (["ja", "nein"], "To predict 'ja'"),
        (["+", "-"], "To predict '+'"),
        (["Admitted", "Not admitted"], "To predict 'Admitted'"),
        ([2, 9, 17], "counts or shares"),
        (["no", "yes"], None),
        ([1, 2, 3], None),
    ],
)
def test_doubtful_classes_get_a_note(tmp_path, labels, note):
    notes = read_design(columns_file(tmp_path, z=Z[: 3 * len(labels)], y=labels * 3), "y").notes
    assert [note in said for said in notes] == ([True] if note else [])


@pytest.mark.parametrize("features", ["a,b,c", "b,c", "a,c", "c,b,a", "b"])
def test_numeric_columns_keep_their_values_in_any_choice_and_order(tmp_path, features):
    columns = {"a": [1, 5, 2], "y": [0, 1, 1], "b": [7, 3, 9], "c": [4, 8, 6]}
    X = read_design(columns_file(tmp_path, **columns), "y", features=[features]).X
    assert list(X.to_dict("list").items()) == [(n, columns[n]) for n in features.split(",")]


def test_dates_are_days_since_1970(tmp_path):
    design = design_with(tmp_path, "day", ["1970-01-03", "1971-01-01 12:00"])
    assert design.X["day"].tolist() == [2, 365.5]


@pytest.mark.parametrize(
    "values",
    [
        [f"{50 + i / 2} kg" for i in range(N)],
        ["52 kg", "61 kg", "70.5 kg", "88 kg"],
        [f"<{i}" for i in range(N)],
        [i / 7 if i % 3 == 0 else "refused" for i in range(N)],
        [f"12:{i:02}" for i in range(N)],
    ],
)
def test_numbers_with_text_become_neither_dummies_nor_an_identifier(tmp_path, values):
    with pytest.raises(InputError, match=r"line \d .*numbers mixed with text"):
        design_with(tmp_path, "mass", values)


def test_a_likely_typing_slip_is_pointed_out(tmp_path):
    design = design_with(tmp_path, "sex", ["male", "female"] * 20 + ["femael"])
    assert design.notes == [
        "In 'sex', 'femael' is kept apart from 'female'. Correct the file if they mean the same."
    ]


def test_a_sparse_comment_column_costs_no_rows(tmp_path):
    design = design_with(tmp_path, "comment", ["", "came late", "", "", "moved away", ""])
    assert design.X.shape == (6, 1)


def test_a_jotting_beside_the_table_costs_no_rows(tmp_path):
    assert design_with(tmp_path, "", ["", 41.5, "", "", 7, ""]).X.shape == (6, 1)


def test_names_are_never_evaluated_or_confused(tmp_path):
    text = '"mass, kg",intercept,I(1/0),y\n1,5,a,0\n2,3,b,1\n4,4,a,1\n'
    design = read_design(write(tmp_path, text), "y", features=["mass, kg", "intercept,I(1/0)"])
    assert list(design.X) == ["mass, kg", "intercept (column)", "I(1/0)[b]"]
    joined = read_design(write(tmp_path, text), "y", features=["intercept,mass, kg"])
    assert list(joined.X) == ["intercept (column)", "mass, kg"]


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        ("payd", {}, "Did you mean 'paid'"),
        ("paid", {"features": ["BALLANCE"]}, "Did you mean 'balance'"),
        ("paid", {"exclude": ["region"]}, "Did you mean 'région'"),
        ("paid", {"positive": "Yess"}, "Did you mean 'Yes'"),
        ("paid", {"features": ["paid"]}, "is the target"),
        ("paid", {"weights": "paid"}, "both the target and the weights"),
        ("paid", {"weights": "balance"}, "line 3 .*cannot be negative"),
        ("paid", {"weights": "région"}, "weights must be numbers"),
        ("paid", {"exclude": ["balance,région"]}, "no column left"),
        ("paid", {"sheet": "Data"}, "no sheets"),
        ("balance", {}, "predicts a class, not an amount"),
    ],
)
def test_bad_options_are_explained(tmp_path, target, options, message):
    with pytest.raises(InputError, match=message):
        read_design(write(tmp_path, CLEAN), target, **options)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": [1, 2, ""], "y": "aab"}, "is 'a' in every usable row"),
        ({"x": [1, "", 5], "z": ["", 2, ""], "y": "aba"}, "every row would be dropped"),
        ({"x": [1, 2, 5, 4], "y": [0, 1, "yes", 1]}, "line 4 has 'yes'"),
        ({"g": "abab", "g[b]": [1, 5, 2, 7], "y": "abba"}, "two columns give a term"),
    ],
)
def test_data_that_cannot_be_fitted_are_explained(tmp_path, columns, message):
    with pytest.raises(InputError, match=message):
        read_design(columns_file(tmp_path, **columns), "y")


def test_limits_on_levels_classes_and_coefficients(tmp_path, monkeypatch):
    rows = range(3003)
    path = columns_file(
        tmp_path,
        town=[f"town {i % 300}" for i in rows],
        street=[f"street {i % 1001}" for i in rows],
        k51=[i % 51 for i in rows],
        k20=[i % 20 for i in rows],
        y=[i % 2 for i in rows],
    )
    town = {"features": ["town"], "categorical": ["town"]}
    assert read_design(path, "y", **town).X.shape == (3003, 299)
    for target, options, message in [
        ("y", {"features": ["town"]}, "300 different values.*--categorical"),
        ("y", {"features": ["street"], "categorical": ["street"]}, "limit .* is 1,000"),
        ("k51", {"features": ["y"]}, "limit is 50 classes"),
        ("k20", town, "5,681 coefficients"),
    ]:
        with pytest.raises(InputError, match=message):
            read_design(path, target, **options)
    monkeypatch.setattr(limits, "DESIGN_CELLS", 1000)
    with pytest.raises(InputError, match="3,003 rows by 299 terms"):
        read_design(path, "y", **town)
