"""Columns of dates, as days since 1 January 1970."""

import re

import numpy as np
import pandas as pd

from lib.model.arrays import Array

_TIME = r"(?:[ T,]+\d{1,2}:\d\d.*)?"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_YEAR_FIRST = re.compile(rf"\d{{4}}([-/.])\d\d?\1\d\d?{_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(?:\d\d){{1,2}}{_TIME}")
_SPELT = re.compile(
    rf"(?:\d\d?[-/ ]{_MONTH}[-/ ]|{_MONTH} \d\d?,? )(?:\d\d){{1,2}}{_TIME}", re.IGNORECASE
)
EPOCH = pd.Timestamp("1970-01-01")


def looks_like_date(text: str) -> bool:
    """Whether a cell has the shape of a date, with or without a time."""
    return any(shape.fullmatch(text) for shape in (_YEAR_FIRST, _YEAR_LAST, _SPELT))


def day_comes_first(texts: list[str], likely: bool | None = None) -> bool | None:
    """Whether 01/02/2024 is in February: `likely` if the column does not show, None if both."""
    dates = [found for text in texts if (found := _YEAR_LAST.fullmatch(text))]
    day_first = any(int(date[1]) > 12 or date[2] == "." for date in dates)
    month_first = any(int(date[3]) > 12 for date in dates)
    if all(int(date[1]) == int(date[3]) for date in dates):
        return False
    if not (day_first or month_first):
        return likely
    return None if day_first == month_first else day_first


def proven_order(texts: list[str]) -> bool | None:
    """Like `day_comes_first`, but None where no date depends on the order."""
    matters = any((date := _YEAR_LAST.fullmatch(t)) and int(date[1]) != int(date[3]) for t in texts)
    return day_comes_first(texts) if matters else None


def is_year_last(text: str) -> bool:
    """Whether a date's day and month could be either way round."""
    return _YEAR_LAST.fullmatch(text) is not None


def read_days(texts: list[str], day_first: bool) -> Array:
    """Days since the epoch, in UTC where a zone is given, and NaN for what is not a date."""
    cells = pd.Series([text if looks_like_date(text) else None for text in texts], dtype=object)
    days = np.full(len(cells), np.nan)
    either_way = np.array([is_year_last(text) for text in texts])
    for rows, form, first in (
        (~either_way, "ISO8601", False),
        (~either_way, "mixed", False),
        (either_way, "mixed", day_first),
    ):
        rows = rows & np.isnan(days)
        times = pd.to_datetime(cells[rows], format=form, dayfirst=first, errors="coerce", utc=True)
        days[rows] = (times.dt.tz_localize(None) - EPOCH) / pd.Timedelta(days=1)
    return days
