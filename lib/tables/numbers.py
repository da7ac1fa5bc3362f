"""Numbers as people write them: 1,234.5, 1.234,5, $12, 12 %, (12), 12-."""

import re
from typing import NamedTuple

from lib.tables.text import narrow, tidy

_CURRENCY = (
    r"(?:US|AU|CA|NZ|HK|[ACRS])?\$|[€£¥₹₩₽₺₪₫₴₦฿¢]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK"
    r"|DKK|PLN|CZK|BRL|ZAR|kr\.?|zł|Kč|Rs\.?"
)
_WRITTEN = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY}|%)? ?(?P<inner>[-+(]?) ?"
    r"(?P<digits>[0-9](?:[0-9., ']*[0-9])?\.?|[.,][0-9]+)(?P<power>[eE][-+]?[0-9]+)?(?P<close>\)?)"
    rf" ?(?P<after>{_CURRENCY}|%)?(?P<trailing>-?)"
)
_ACCOUNTING_ZERO = re.compile(rf"({_CURRENCY}) ?-|- ?({_CURRENCY})")  # how Excel saves $0.00
_PUNCTUATION = str.maketrans({"−": "-", "–": "-", "’": "'"})
_OTHER_MARK = {".": ",", ",": "."}


def _digits_pattern(mark: str) -> re.Pattern[str]:
    group = f"[{_OTHER_MARK[mark]} ']"
    thousands = rf"[1-9]\d{{0,2}}({group})\d{{3}}(?:\1\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    return re.compile(rf"(?:\d*|{thousands}{lakhs})(?:[{mark}]\d*)?")


_DIGITS = {mark: _digits_pattern(mark) for mark in ".,"}


class Number(NamedTuple):
    """A cell's value under each decimal mark that makes sense of it, and its % or currency sign."""

    readings: dict[str, float]
    unit: str

    @property
    def ambiguous(self) -> bool:
        """Whether the value depends on the mark, as that of 1,234 does."""
        return len(set(self.readings.values())) > 1

    @property
    def proves(self) -> str | None:
        """The decimal mark, if only one fits."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None


def read_number(cell: str) -> Number | None:
    """The number in a cell, or None if it holds anything else."""
    text = tidy(cell).removeprefix("'")  # a spreadsheet's sign that a number was typed as text
    text = text if text.isascii() else narrow(text).translate(_PUNCTUATION)
    if zero := _ACCOUNTING_ZERO.fullmatch(text):
        return Number(dict.fromkeys(_DIGITS, 0.0), zero[1] or zero[2])
    bracketed = text.startswith("(") and text.endswith(")")
    parts = _WRITTEN.fullmatch(text[1:-1].strip() if bracketed else text)
    if not parts or (parts["before"] and parts["after"]):
        return None
    signs = "(" * bracketed + parts["sign"] + parts["inner"] + parts["trailing"]
    if len(signs) > 1 or (parts["inner"] == "(") != bool(parts["close"]):
        return None
    digits, power = parts["digits"], parts["power"] or ""
    sign = -1.0 if signs in ("-", "(") else 1.0
    readings = {
        mark: sign * float(re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".") + power)
        for mark, pattern in _DIGITS.items()
        if pattern.fullmatch(digits) and not (power and _OTHER_MARK[mark] in digits)
    }
    return Number(readings, parts["before"] or parts["after"] or "") if readings else None


def number_label(value: float) -> str:
    """One spelling for a number that is used as a label, so that 1, 1.0 and 1e0 agree."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
