"""A fresh run of lesson 12, against R, statsmodels and closed forms."""

import json
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm

from lib import datasets

pytestmark = pytest.mark.slow

LESSON = "12_poisson_and_glm"
R = json.loads((Path(__file__).parents[1] / "references_more.json").read_bytes())
BIKES = R["bikeshare_poisson"]
LEVELS = ["cloudy/misty", "light rain/snow", "heavy rain/snow"]
TERMS = ["temp", "workingday", *(f"weathersit[{level}]" for level in LEVELS)]


@pytest.fixture(scope="module")
def run(fresh):
    return fresh(LESSON)


def from_r(key):
    return np.array([BIKES[key][term] for term in TERMS])


def test_the_fit_and_its_three_standard_errors_are_rs(run):
    assert run.table("coefficients")["estimate"].to_numpy() == pytest.approx(from_r("estimate"))
    phi, plain = BIKES["pearson_dispersion"], from_r("std_error")
    assert run.metrics["dispersion"] == pytest.approx(phi)
    expected = np.column_stack([plain, plain * phi**0.5, from_r("cluster_by_day_std_error")])
    assert run.table("standard_errors").to_numpy() == pytest.approx(expected, rel=1e-4)


def test_the_answer_is_rs_clustered_interval_for_ten_degrees(run):
    ends = from_r("estimate")[0] + np.array([-1.96, 1.96]) * from_r("cluster_by_day_std_error")[0]
    found = [run.metrics["warming_low"], run.metrics["warming_high"]]
    assert found == pytest.approx(np.exp(ends * 10 / 47))
    assert run.metrics["bootstrap_error"] == pytest.approx(np.ptp(ends) / 3.92, rel=0.2)


def test_probit_steps_use_the_observed_and_the_expected_curvature(run):
    intercept, slope = R["default_probit"]["estimate"].values()
    found = [run.metrics["probit_intercept"], run.metrics["probit_slope"]]
    assert found == pytest.approx([intercept, 1000 * slope], rel=1e-5)
    table = datasets.load("default")
    probit = sm.families.Binomial(sm.families.links.Probit())
    X = sm.add_constant(table["balance"].to_numpy() / 1000)
    peer = sm.GLM((table["default"] == "Yes").to_numpy(float), X, probit)
    paths = np.hsplit(run.table("probit_steps").to_numpy(), 2)
    for path, observed in zip(paths, (True, False), strict=True):
        step = np.linalg.solve(-peer.hessian(path[2], observed=observed), peer.score(path[2]))
        assert path[3] == pytest.approx(path[2] + step, rel=1e-5)


def test_the_offset_and_the_grouped_fit_are_those_of_statsmodels(run):
    bikes = datasets.load("bikeshare")
    sky = bikes["weathersit"].str.replace(r".* rain/snow", "rain", regex=True)
    totals = bikes.assign(sky=sky).groupby(["hr", "sky"], as_index=False)["bikers"]
    totals = totals.agg(rides="sum", hours="size")
    peer = sm.GLM.from_formula(
        "rides ~ C(hr) + sky", totals, family=sm.families.Poisson(), exposure=totals["hours"]
    )
    ratio = np.exp(peer.fit().params["sky[T.rain]"])
    assert run.table("offset")["rate ratio for rain"].iloc[:2].to_numpy() == pytest.approx(ratio)

    groups = datasets.load("chd_groups")
    outcomes = np.column_stack([groups["with_disease"], groups["people"] - groups["with_disease"]])
    fit = sm.GLM(outcomes, sm.add_constant(groups["age"]), sm.families.Binomial()).fit()
    assert run.metrics["grouped_slope"] == pytest.approx(fit.params["age"])
    assert run.metrics["grouped_dispersion"] == pytest.approx(fit.pearson_chi2 / 6, rel=1e-5)
