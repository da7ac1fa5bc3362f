"""Lesson 3's saved results against R's fits and plain arithmetic."""

import json

import numpy as np
import pandas as pd
import pytest

from lib.paths import COURSE_ROOT

RESULTS = COURSE_ROOT / "results"
CASES = COURSE_ROOT / "tests" / "cases"


def table(name):
    return pd.read_csv(RESULTS / "tables" / "03_newton_raphson" / f"{name}.csv")


@pytest.fixture(scope="module")
def metrics():
    return json.loads((RESULTS / "metrics" / "03_newton_raphson.json").read_bytes())


@pytest.mark.parametrize(("fit", "reference"), [("homes", "homes"), ("iris", "iris_overlap")])
def test_fits_are_rs(metrics, references, fit, reference):
    found = [metrics[f"{fit}_intercept"], metrics[f"{fit}_slope"]]
    assert found == pytest.approx(list(references[reference]["estimate"].values()), rel=1e-7)


def test_homes_climb_from_coin_tossing_to_rs_maximum(references):
    heights = table("homes_iterates")["log-likelihood"]
    assert heights.is_monotonic_increasing
    assert heights.iloc[0] == pytest.approx(1728 * np.log(0.5))
    assert heights.iloc[-1] == pytest.approx(references["homes"]["log_likelihood"])


def test_prices_have_odds_of_a_third_one_and_three(references):
    intercept, slope = references["homes"]["estimate"].values()
    odds = np.exp(intercept + slope * table("homes_prices")["price (dollars)"].to_numpy())
    assert odds == pytest.approx([1 / 3, 1, 3], rel=1e-6)


def test_correct_digits_double(references):
    slopes = table("homes_iterates")["slope"].to_numpy()[2:5]
    digits = -np.log10(np.abs(slopes / references["homes"]["estimate"]["price"] - 1))
    assert digits[1:] / digits[:-1] == pytest.approx([2, 2], abs=0.2)


def test_decrement_predicts_the_height_left_below_rs_maximum(references):
    left = references["homes"]["log_likelihood"] - table("homes_iterates")["log-likelihood"][3]
    assert table("stopping").set_index("step")["δ²/2"][4] == pytest.approx(left, rel=0.01)


def test_six_rows_are_the_hard_case_and_halving_mends_it(metrics):
    case = pd.read_csv(CASES / "full_steps_diverge.csv")
    expected = json.loads((CASES / "expected.json").read_bytes())["full_steps_diverge"]["estimate"]
    assert table("six_rows").to_numpy().tolist() == case.to_numpy().tolist()
    heights = table("full_steps")["log-likelihood"]
    assert heights.iloc[-1] < heights.iloc[0]
    found = [metrics["halved_intercept"], metrics["halved_slope"]]
    assert found == pytest.approx(list(expected.values()), rel=1e-7)


def test_separated_slope_grows_while_the_likelihood_settles():
    progress = table("separated")
    assert progress["change in ℓ"].iloc[-1] < 1e-8
    assert (progress["slope"].diff().dropna() > 2).all()
