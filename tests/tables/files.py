"""Small files to read, and what a reader should find in them."""

from openpyxl import Workbook

ROWS = [
    ["balance", "région", "paid"],
    [1200.5, "Île", "No"],
    [-30.25, "Nord", "Yes"],
    [2500000.0, "None", "No"],
    [7.0, "Nord", "Yes"],
    [0.5, "Île", "Yes"],
    [64.0, "None", "No"],
]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def write(folder, content, name="data.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_workbook(folder, sheets, formats=None):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
        for cell, number_format in (formats or {}).items():
            page[cell].number_format = number_format
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def columns_file(folder, separator=",", **columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return write(folder, "".join(separator.join(map(str, row)) + "\n" for row in rows))
