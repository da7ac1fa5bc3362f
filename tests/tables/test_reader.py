import csv
import datetime
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from lib.errors import InputError
from lib.tables import limits, mapped, read_table
from lib.tables.delimited import split
from tests.tables.files import CLEAN, ROWS, columns_file, write, write_workbook

SEMICOLONS = CLEAN.replace(",", ";")
HEADER, BODY = CLEAN.split("\n", 1)
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "one cp1252 letter in UTF-8": CLEAN.encode().replace("Î".encode(), b"\xce", 1),
    "decomposed accents": CLEAN.replace("é", "e\u0301").replace("Î", "I\u0302", 1),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",").replace("2500000", "2.500.000"),
    "thousands spaces": SEMICOLONS.replace(".", ",").replace("1200", "1\u202f200"),
    "thousands commas": CLEAN.replace("2500000.0", '"2,500,000"').replace("1200.5", '"1,200.5"'),
    "sep line": "sep=;\r\n" + SEMICOLONS,
    "currency": CLEAN.replace("1200.5", '"$1,200.50"').replace("-30.25", "($30.25)"),
    "typographic minus": CLEAN.replace("-", "−"),
    "trailing minus": CLEAN.replace("-30.25", "30.25-"),
    "title": "Accounts, spring term\n\n" + CLEAN,
    "padded title": "Accounts,,\nExported,2024-01-05,\n,,\n" + CLEAN,
    "group names": "Money,About,\n" + CLEAN,
    "footnote": CLEAN + "\nSource: the ledger,,\n",
    "empty rows": CLEAN.replace("No\n", "No\n\n,,\n  \n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "trailing separators on data only": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "spaces": CLEAN.replace(",", " , ").replace("Nord", "Nord\xa0"),
    "spaces before quotes": CLEAN.replace(",Nord", ', "Nord"'),
    "letter case": CLEAN.replace("Yes", "yes ", 1).replace("Yes", "YES", 1),
    "two files joined": CLEAN.replace("7.0", HEADER + "\n7.0"),
}


def as_rows(frame):
    return [list(frame), *frame.to_numpy().tolist()]


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(tmp_path, content):
    assert as_rows(read_table(write(tmp_path, content))) == ROWS


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1252", ["männlich", "Größe", "élève", "São João", "cœur"]),
        ("cp1250", ["Łódź", "Białystok", "mężczyzna", "Gdańsk"]),
        ("cp1251", ["мужской", "женский", "Москва"]),
        ("cp1253", ["άνδρας", "γυναίκα", "Αθήνα"]),
        ("cp932", ["男性", "女性", "はい", "いいえ"]),
        ("gbk", ["北京", "上海", "男", "女", "没有", "中国"]),
        ("cp949", ["남자", "여자", "서울", "아니오"]),
    ],
)
def test_windows_code_pages_are_recognised_and_the_guess_is_told(tmp_path, encoding, labels):
    text = "x,label\n" + "".join(f"{i},{label}\n" for i, label in enumerate(labels))
    frame = read_table(write(tmp_path, text.encode(encoding)))
    assert frame["label"].tolist() == labels
    assert "--encoding" in frame.attrs["notes"][0]


def test_a_named_encoding_overrules_the_guess(tmp_path):
    path = write(tmp_path, "x,label\n1,čaj\n2,voda\n".encode("cp1250"))
    assert read_table(path, encoding="cp1250")["label"].tolist() == ["čaj", "voda"]
    with pytest.raises(InputError, match="line 2 is not valid utf-8"):
        read_table(path, encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Total,,\n", "line 8 looks like a totals row"),
        (CLEAN + "2501241.75,Total,\n", "line 8 looks like a totals row"),
        (CLEAN + "2501241.75,,\n", "line 8 looks like a totals row.*adds up"),
        (CLEAN + "416873.6,Average,\n", "line 8 looks like a totals row"),
        (CLEAN.replace("7.0", "2501170.25,Subtotal,\n7.0") + BODY, "line 5 looks like a totals"),
        ("who,x,y\nTotal,12,2\na,3,0\nb,4,1\nc,3,0\nd,2,1\n", "line 2 looks like a totals row"),
        (HEADER + "\nUSD,,\n" + BODY, "line 2 has 'USD'.*units"),
        (HEADER + "\nkg/m2,name,yes/no\n" + BODY, "line 2 has 'kg/m2'"),
        (HEADER + "\n-,-,-\n" + BODY, "line 2 has only dashes"),
        (HEADER + "\n---,,[-]\n" + BODY, "line 2 has only dashes"),
        (CLEAN.replace("région", "Balance "), "line 1, the header, repeats the name 'Balance'"),
        (CLEAN.replace("7.0", "seven"), "line 5 has 'seven' in the column 'balance'"),
        (CLEAN.replace("7.0", "inf"), "line 5 has 'inf'.*not a finite number"),
        (CLEAN.replace("7.0", "10²"), "line 5 has '10²'"),
        (CLEAN.replace("7.0", "7,5"), "line 5 has 4 cells, but the header has 3"),
        (CLEAN.replace("7.0,", ""), "line 5 has 2 cells, but the header has 3"),
        (CLEAN.replace("7.0,", '7.0,"'), "line 5 opens a quotation mark"),
        (CLEAN.replace("7.0", '"7,5"'), "line 5 has '7,5'.*mixes decimal points and decimal"),
        (CLEAN.replace("7.0", "7%"), "line 5 has '7%'.*one unit"),
        (CLEAN.replace("7.0", "€7").replace("64", "$64").replace("0.5,Î", "$.5,Î"), "line 5"),
        ("x;y\n1.234;a\n2.500;b\n", "line 2 has '1.234'.*--decimal"),
        ("x\ty\n1,234\ta\n2,500\tb\n", "line 2 has '1,234'.*--decimal"),
        ("x,y\n01/02/2024,a\n03/04/2024,b\n", "line 2 .*the day or the month"),
        ("x,y\n2024-01-02,a\n2024-02-30,b\n2024-03-01,a\n", "line 3 .*not a date"),
        ('"x" "y"\n' + "1,2,3\n" * 3, "line 2 has 3 cells, but the header has 1"),
        ("x,y\nr1,5,0\nr2,7,1\nr3,6,1\n", "line 2 has 3 cells, but the header has 2.*row.names"),
        (BODY, "line 1 holds data, and no header"),
        (HEADER, "no rows of data"),
        ("", "is empty"),
        ("\n ,\n", "is empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "old .xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)) * 4, "not a text file"),
    ],
)
def test_an_ambiguous_file_is_refused_with_its_line_and_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_table(write(tmp_path, content))


@pytest.mark.parametrize(
    ("separator", "columns", "decimal", "expected"),
    [
        (",", {"x": ["1.234", "2.500"]}, None, [1.234, 2.5]),
        (",", {"x": ['"1,234"', "987"]}, None, [1234, 987]),
        (";", {"x": ["1,234", "2,500"]}, None, [1.234, 2.5]),
        (";", {"x": ["1.234", "987"], "z": ["0,5", "1"]}, None, [1234, 987]),
        (";", {"x": ["1.234", "987"], "z": ["0.5", "1"]}, None, [1.234, 987]),
        (";", {"x": ["1,234", "987"], "z": ["0.5", "1"]}, None, [1234, 987]),
        (";", {"x": ["1.234", "2.500"]}, "comma", [1234, 2500]),
        (";", {"x": ["1.234", "2.500"]}, "point", [1.234, 2.5]),
        (";", {"x": ["1'234.5", "CHF 20"]}, None, [1234.5, 20]),
        (";", {"x": ["1.234,5 €", "-1,5E+03"]}, None, [1234.5, -1500]),
        (",", {"x": [" $ -   ", " $ 12.50 "]}, None, [0, 12.5]),
        (";", {"x": [" -   € ", "12,50 €"]}, None, [0, 12.5]),
        (",", {"x": ["12.5%", "3 %"]}, None, [12.5, 3]),
        (",", {"x": ['"₹1,23,456"', "１２"]}, None, [123456, 12]),
    ],
)
def test_the_decimal_mark_follows_the_evidence(tmp_path, separator, columns, decimal, expected):
    path = columns_file(tmp_path, separator, **columns, y="ab")
    assert read_table(path, decimal=decimal)["x"].tolist() == expected


def test_one_column_with_decimal_commas_is_not_split(tmp_path):
    assert read_table(write(tmp_path, "x\n1,5\n2\n3,25\n"))["x"].tolist() == [1.5, 2, 3.25]


@pytest.mark.parametrize(
    "gap", ["", "NA", "n/a", "NaN", "NULL", "?", ".", "-", "#N/A", "#DIV/0!", "#VALUE!", "#NAME?"]
)
def test_gaps(tmp_path, gap):
    frame = read_table(columns_file(tmp_path, x=[1, gap, 3], g=["a", gap, "b"], y="aba"))
    assert frame.isna().to_numpy().tolist() == [[False] * 3, [True, True, False], [False] * 3]


def test_none_and_minus_can_be_categories(tmp_path):
    frame = read_table(
        columns_file(tmp_path, x=[1, "None", 3], g=["None", "Mild", "none"], t="+-+")
    )
    assert frame["x"].isna().tolist() == [False, True, False]
    assert frame["g"].tolist() == ["None", "Mild", "None"]
    assert frame["t"].tolist() == ["+", "-", "+"]


@pytest.mark.parametrize(
    "content",
    [
        "surgery,age,y\nPartial,60,0\nTotal,71,1\nPartial,55,1\nTotal,64,0\n",
        "rating,age,y\nGood,60,0\nPoor,71,1\nGood,55,1\nAverage,64,0\n",
        "x,y\n1,no\n2,yes\n3,no\n6,yes\n",
        "x,y\n1,0\n2,1\n3,0\n6,0\n",
        "0,1,y\n5,0.5,no\n6,0.1,yes\n5,0.2,no\n4,0.9,no\n",
        "a,b\n-,-\n+,-\n-,+\n+,+\n",
        "x,y,comment\n1,0\n2,1,late\n3,0\n4,1\n",
    ],
)
def test_ordinary_rows_are_not_taken_for_totals_or_headers(tmp_path, content):
    assert read_table(write(tmp_path, content)).index.tolist() == [2, 3, 4, 5]


def test_export_details_above_a_two_column_table_are_skipped(tmp_path):
    frame = read_table(write(tmp_path, "Exported by,s01\nStudy,Sleep\n\nx,y\n1,0\n5,1\n3,1\n4,0\n"))
    assert as_rows(frame) == [["x", "y"], [1, 0], [5, 1], [3, 1], [4, 0]]


@pytest.mark.parametrize(
    "dates",
    [
        ["2024-01-31", "2024-02-03"],
        ["31/01/2024", "03/02/2024"],
        ["1/31/2024", "2/3/2024"],
        ["31.01.24", "03.02.24"],
        ["31 Jan 2024", "3 February 2024"],
        ["2024-01-31T01:00+01:00", "2024/02/03 00:00"],
    ],
)
def test_dates(tmp_path, dates):
    frame = read_table(columns_file(tmp_path, day=dates, y="ab"))
    assert frame["day"].tolist() == [pd.Timestamp(2024, 1, 31), pd.Timestamp(2024, 2, 3)]


def test_a_workbook_reads_like_the_clean_file(tmp_path):
    shifted = [[None, "Accounts"], [], *([None, *row] for row in ROWS)]
    path = write_workbook(tmp_path, {"About": [["Read me"]], "Data": shifted})
    frame = read_table(path)
    assert as_rows(frame) == ROWS
    assert frame.index[0] == 4
    assert as_rows(read_table(path, sheet="data ")) == as_rows(read_table(path, sheet="2")) == ROWS
    with pytest.raises(InputError, match="Did you mean 'Data'"):
        read_table(path, sheet="Dta")


def test_typed_cells_of_a_workbook(tmp_path):
    day = datetime.datetime(2024, 2, 3)
    rows = [
        ["share", "x", "text", "flag", "day"],
        [0.07, 1.234, "1,5", True, day],
        [0.125, "#DIV/0!", "2,5", False, day],
    ]
    frame = read_table(write_workbook(tmp_path, {"S": rows}, {"A2": "0%", "A3": "0.0%"}))
    assert frame.iloc[0].tolist() == [7, 1.234, 1.5, "TRUE", day]
    assert frame.iloc[1].isna().tolist() == [False, True, False, False, False]


def test_a_cell_merged_down_a_column_holds_for_each_of_its_rows(tmp_path):
    rows = [["x", "site"], [], [1, "north"], [5], [3, "south"], [4], [2], [7]]
    path = write_workbook(tmp_path, {"S": rows})
    book = load_workbook(path)
    for cells in ("A1:A2", "B1:B2", "B3:B4", "B5:B7"):
        book["S"].merge_cells(cells)
    book.save(path)
    sites = read_table(path)["site"].dropna().to_dict()
    assert sites == {3: "north", 4: "north", 5: "south", 6: "south", 7: "south"}


def test_a_formula_that_was_never_computed_is_not_a_gap(tmp_path):
    with pytest.raises(InputError, match=r"line 3 has a formula.*A3"):
        read_table(write_workbook(tmp_path, {"S": [["x", "y"], [1, 0], ["=A2+1", 1]]}))


CELLS = st.text(alphabet='ab1.,;"\né', max_size=4)


@given(
    tail=st.lists(st.lists(CELLS, min_size=3, max_size=3) | st.just([]), max_size=4),
    ending=st.sampled_from(["\n", "\r\n"]),
)
def test_a_long_file_splits_as_the_csv_module_wrote_it(tail, ending):
    rows = [["1", "é", "a"]] * 210 + tail + [["2", "b", "c"]]
    rows = [[*row, "end"] * 3 if row else row for row in rows]
    text, lines = io.StringIO(), []
    for row in rows:
        lines.append(text.getvalue().count("\n") + 1)
        csv.writer(text, lineterminator=ending).writerow(row)
    grid, _ = split(text.getvalue().encode(), lambda share: None)
    assert grid.rows(0, len(rows)) == [row or [""] * 12 for row in rows]
    assert grid.lines.tolist() == lines
    assert grid.widths.tolist() == [len(row) for row in rows]


@pytest.mark.parametrize(
    ("fault", "message"),
    [("oops,a", "line 402 has 'oops'"), ("1,a,b", "line 402 has 3"), ('1,"a', "line 402 opens")],
)
def test_a_fault_deep_in_a_file_is_found_on_its_line(tmp_path, fault, message):
    text = "x,y\n" + "1.5,a\n" * 300 + "\n" + "2,b\n" * 99 + fault + "\n" + "3,a\n" * 5
    with pytest.raises(InputError, match=message):
        read_table(write(tmp_path, text))


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}])
def test_floats_survive_to_the_last_bit(tmp_path, options):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(500, 3)) * [1e-9, 1, 1e12], columns=list("abc"))
    frame.to_csv(tmp_path / "data.csv", index=False, **options)
    np.testing.assert_array_equal(read_table(tmp_path / "data.csv"), frame)


@pytest.mark.parametrize(
    ("start", "label", "end"),
    [("", "a", ""), ("sep=,\n", '"a"', "\n"), ("\ufeff", "é", ""), ("", "a", "\x1a")],
)
def test_a_large_file_reads_the_same_whether_or_not_it_can_be_mapped(
    tmp_path, monkeypatch, start, label, end
):
    monkeypatch.setattr(mapped, "_LARGE", 100)
    text = start + "x,y\n" + "".join(f"{i / 2},{label}\n" for i in range(300)) + end
    expected = [["x", "y"], *([i / 2, label.strip('"')] for i in range(300))]
    assert as_rows(read_table(write(tmp_path, text))) == expected


def test_one_odd_cell_changes_none_of_thousands_of_others(tmp_path):
    values = [i / 8 for i in range(4000)]
    frame = read_table(columns_file(tmp_path, x=[*values, "$7"], y="ab" * 2000 + "a"))
    assert frame["x"].tolist() == [*values, 7]
    with pytest.raises(InputError, match="line 4002 has '7,5'"):
        read_table(columns_file(tmp_path, ";", x=[*values, "7,5"], y="ab" * 2000 + "a"))


def test_limits_on_size_and_columns(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="5,001 columns, and the limit is 5,000"):
        read_table(write(tmp_path, ",".join(f"c{i}" for i in range(5001)) + "\n1" + ",1" * 5000))
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 10)
    with pytest.raises(InputError, match="limit for a workbook"):
        read_table(write_workbook(tmp_path, {"S": ROWS}))
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(InputError, match="the limit is"):
        read_table(write(tmp_path, CLEAN))


def test_a_misspelt_file_gets_a_suggestion(tmp_path):
    write(tmp_path, CLEAN)
    with pytest.raises(InputError, match=r"Did you mean 'data\.csv'"):
        read_table(tmp_path / "dta.csv")
