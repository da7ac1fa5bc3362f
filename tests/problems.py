"""The course's data as design matrices, named as in references.json, and random problems."""

from pathlib import Path

import numpy as np
import pandas as pd

from lib import datasets

CASES = Path(__file__).parent / "cases"


def with_ones(*columns):
    return np.column_stack([np.ones(len(columns[0])), *columns])


def reference_problem(name, terms):
    """X, y and weights for one of R's two-class fits, with columns in the order of `terms`."""
    weights = None
    if name.startswith("default"):
        table = datasets.load("default")
        table["student[Yes]"], y = table.student == "Yes", table.default == "Yes"
    elif name == "homes":
        table = datasets.load("homes")
        y = table.bathrooms > 2
    elif name == "iris_overlap":
        table = datasets.load("iris").query("species != 'setosa'")
        y = table.species == "virginica"
    else:
        groups = datasets.load("chd_groups")
        table, y = pd.concat([groups, groups]), np.repeat([1, 0], len(groups))
        weights = np.concatenate([groups.with_disease, groups.people - groups.with_disease])
    return with_ones(table[list(terms)[1:]].to_numpy(float)), np.asarray(y, float), weights


def case_problem(name):
    table = pd.read_csv(CASES / f"{name}.csv")
    y, weights = table.pop("y"), table.pop("w") if "w" in table else None
    return with_ones(table.to_numpy(float)), y == y.max(), weights


def random_problem(seed, classes=2):
    """Some rows appear in every class, so a maximum always exists."""
    rng = np.random.default_rng(seed)
    columns = rng.integers(1, 5)
    shared = rng.normal(size=(columns + 3, columns))
    own = rng.normal(size=(30, columns))
    y = np.concatenate([np.repeat(range(classes), len(shared)), rng.integers(classes, size=30)])
    return with_ones(np.vstack([*[shared] * classes, own])), y
