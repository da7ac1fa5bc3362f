"""The course's data sets. data/README.md gives their sources and columns."""

import pandas as pd

from lib.paths import COURSE_ROOT

__all__ = ["load"]


def load(name: str) -> pd.DataFrame:
    """The table in `data/<name>.csv`."""
    files = {path.stem: path for path in (COURSE_ROOT / "data").glob("*.csv")}
    if name not in files:
        raise ValueError(f"no data set is called {name!r}; there are: {', '.join(sorted(files))}")
    return pd.read_csv(files[name], encoding="utf-8")
